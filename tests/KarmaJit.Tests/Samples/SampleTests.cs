using System.Numerics;
using KarmaJit.Runtime;
using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Samples;

public sealed class SampleTests
{
    public static TheoryData<string> EveryEngine => ["auto", "interpreter", "jit"];

    [Theory]
    [MemberData(nameof(EveryEngine))]
    public void Hello_greets(string engine) =>
        Assert.Equal(new CommandResult(0, "Hello from Karma!\n", ""), Run("hello", engine));

    [Theory]
    [MemberData(nameof(EveryEngine))]
    public void Hanoi_moves_four_discs_from_A_to_C(string engine)
    {
        Assert.Equal(new CommandResult(0, Moves(4, 'A', 'C', 'B'), ""), Run("hanoi", engine));

        static string Moves(int discs, char from, char to, char spare) =>
            discs == 0
                ? ""
                : $"{Moves(discs - 1, from, spare, to)}disc {discs}: {from} -> {to}\n"
                    + $"{Moves(discs - 1, spare, to, from)}";
    }

    [Theory]
    [InlineData("h\nl\nY\n", 0, "Is it 500? Is it 750? Is it 625? Got it. Guesses: 3\n")]
    [InlineData("l l l l l l l l l", 1, "Is it 3? Is it 1? No number fits those answers.\n")]
    [InlineData("?", 1, "Is it 500? \nAnother time, then.\n")]
    public void Guess_halves_the_range_until_it_wins_or_gives_up(string answers, int status, string ending) =>
        Assert.All<string>(EveryEngine, engine =>
        {
            CommandResult result = Run("guess", engine, answers);
            Assert.EndsWith(ending, result.Output, StringComparison.Ordinal);
            Assert.Equal(status, result.Status);
        });

    [Theory]
    [MemberData(nameof(EveryEngine))]
    public void Pi_agrees_with_Machins_formula_to_1000_digits(string engine)
    {
        string digits = $"{(16 * ArcCotangent(5)) - (4 * ArcCotangent(239))}"[..1000];
        string expected = string.Concat(
            digits.Chunk(40).Select(line => string.Join(' ', line.Chunk(4).Select(group => new string(group))) + "\n"));
        Assert.Equal(new CommandResult(0, expected, ""), Run("pi", engine));

        static BigInteger ArcCotangent(int x)
        {
            BigInteger sum = 0;
            BigInteger power = BigInteger.Pow(10, 1020) / x;
            for (int n = 1; !power.IsZero; n += 2, power /= -x * x)
            {
                sum += power / n;
            }

            return sum;
        }
    }

    [Fact]
    public void Julia_draws_the_top_of_the_set()
    {
        string top = string.Concat(
            from row in new[] { "", ":-", "-=--.", "-+=+-", ".::::=" }.Zip([0, 39, 38, 38, 37])
            select (new string(' ', row.Second) + row.First).PadRight(78) + "\n");
        CommandResult result = Command.Run(
            "run", Checkout.PathOf("samples", "julia.krm"), "--max-output", $"{top.Length}");
        Assert.Equal((ExitStatus.Limit, top), (result.Status, result.Output));
    }

    private static CommandResult Run(string sample, string engine, string input = "") =>
        Command.Run(["run", Checkout.PathOf("samples", sample + ".krm"), "--engine", engine], input);
}
