using System.Text.Json;
using KarmaJit.Tests.Cli;
using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Tools.Grading;

public sealed class GraderTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public GraderTests()
    {
        _folder.Write("cases/10.in", "2 3\n");
        _folder.Write("cases/10.out", "5\n");
        _folder.Write("cases/9.out", "0\n");
    }

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("auto")]
    [InlineData("interpreter")]
    [InlineData("jit")]
    public void Each_program_gets_its_own_verdicts_among_bad_neighbours(string engine)
    {
        (string Source, string Verdicts)[] programs =
        [
            (Programs.PrintThenSpin, "limit limit"),
            (Programs.Sum, "passed passed"),
            (Programs.Flood, "limit limit"),
            (Programs.Sum.Replace("add", "sub", StringComparison.Ordinal), "passed wrong-output"),
            (Programs.PrintThenDivideByZero, "fault fault"),
            (Programs.Misspelt, "does-not-assemble does-not-assemble"),
            ("main: halt r0 0\nend main", "limit limit"),
            (Programs.Sum, "passed passed"),
        ];
        string[] paths = [.. programs.Select((program, index) => _folder.Write($"{index}.krm", program.Source))];

        CommandResult result = Test(
            [.. paths, "--engine", engine, "--max-steps", "1e5", "--max-output", "100", "--jobs", "3", "--json", "-"]);

        Assert.Equal(1, result.Status);
        Assert.Equal(programs.Select(program => program.Verdicts), Verdicts(result));
    }

    [Fact]
    public void Cases_come_in_counting_order_and_all_passing_ends_with_0()
    {
        string sum = _folder.Write("sum.krm", Programs.Sum);

        Assert.Equal(new(0, $"{sum}: 2 of 2 passed\n  9   passed\n  10  passed\n2 passed, 0 failed\n", ""), Test(sum));
    }

    [Fact]
    public void What_one_case_wrote_into_the_code_does_not_reach_the_next()
    {
        _folder.Write("cases/10.out", "0");
        string program = _folder.Write("p.krm", """
            main:
                lc r0 0
                syscall r0 102
                load r1 main
                addi r1 1
                store r1 main
                syscall r0 0
            end main
            """);

        Assert.Equal(0, Test(program, "--engine", "jit", "--jobs", "1").Status);
    }

    [Fact]
    public void An_include_reaches_outside_the_folder_only_into_a_named_one()
    {
        _folder.Write("teacher/solution.krm", Programs.Sum);
        string cheat = _folder.Write("student/sum.krm", "include ../teacher/solution.krm");

        Assert.Equal(["does-not-assemble does-not-assemble"], Verdicts(Test(cheat, "--json", "-")));
        Assert.Equal(["passed passed"], Verdicts(Test(cheat, "-I", _folder.PathOf("teacher"), "--json", "-")));
    }

    [Fact]
    public void An_output_that_goes_on_long_after_the_right_answer_is_wrong()
    {
        string program = _folder.Write("p.krm", """
            main:
                syscall r0 102
                addi r1 1
                cmpi r1 100000
                jne main
                syscall r0 0
            end main
            """);

        Assert.Contains(
            $"wrong output: line 1, column 2: expected \"0\", got \"{new string('0', 25)}...\"",
            Test(program).Output,
            StringComparison.Ordinal);
    }

    [Fact]
    public void The_default_output_limit_makes_room_for_a_long_expected_output()
    {
        _folder.Write("long/a.out", new string('0', 2_000_000));
        string program = _folder.Write(
            "p.krm",
            "n: uint32 2000000\nmain: load r1 n\nagain: syscall r0 102\nsubi r1 1\ncmpi r1 0\njne again\n"
                + "syscall r0 0\nend main");

        Assert.Equal(0, Command.Run("test", program, "--cases", _folder.PathOf("long")).Status);
    }

    [Fact]
    public void A_missing_program_fails_alone() => Assert.Equal(
        ["does-not-assemble does-not-assemble", "passed passed"],
        Verdicts(Test(_folder.PathOf("absent.krm"), _folder.Write("sum.krm", Programs.Sum), "--json", "-")));

    [Theory]
    [InlineData("karambit", "keys.tb")]
    [InlineData("nabla", "io_reverse.asm")]
    public void Other_machines_are_graded_alike(string machine, string program)
    {
        string path = Checkout.PathOf("tests", "conformance", machine, program);
        _folder.Write("own/a.in", File.ReadAllBytes(Path.ChangeExtension(path, "in")));
        _folder.Write("own/a.out", File.ReadAllBytes(Path.ChangeExtension(path, "out")));

        Assert.Equal(
            ["passed"],
            Verdicts(Command.Run("test", path, "--cases", _folder.PathOf("own"), "--exact", "--json", "-")));
    }

    [Fact]
    public void An_input_without_its_output_stops_the_grading()
    {
        _folder.Write("cases/lone.in", "1 1");

        CommandResult result = Test(_folder.Write("sum.krm", Programs.Sum));

        Assert.Equal((66, ""), (result.Status, result.Output));
        Assert.Contains("add 'lone.out'", result.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void A_folder_without_cases_is_not_a_pass() =>
        Assert.Equal(66, Command.Run("test", _folder.Write("sum.krm", Programs.Sum), "--cases", _folder.Root).Status);

    [Fact]
    public void An_output_limit_that_no_correct_program_could_keep_is_refused() =>
        Assert.Equal(64, Test(_folder.Write("sum.krm", Programs.Sum), "--max-output", "0").Status);

    [Fact]
    public void A_report_overwrites_neither_a_case_nor_another_report()
    {
        string sum = _folder.Write("sum.krm", Programs.Sum);

        Assert.Equal(64, Test(sum, "--csv", _folder.PathOf("cases/9.out")).Status);
        Assert.Equal(64, Test(sum, "--csv", _folder.PathOf("marks"), "--junit", _folder.PathOf("marks")).Status);
    }

    private static IEnumerable<string> Verdicts(CommandResult result) =>
        from program in JsonElement.Parse(result.Output).GetProperty("programs").EnumerateArray()
        select string.Join(
            ' ', program.GetProperty("cases").EnumerateArray().Select(test => test.GetProperty("verdict").GetString()));

    private CommandResult Test(params string[] args) =>
        Command.Run(["test", "--cases", _folder.PathOf("cases"), .. args]);
}
