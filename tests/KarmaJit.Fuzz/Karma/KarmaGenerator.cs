using KarmaJit.Fuzz.Generating;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.Machines.Karma;
using KarmaJit.Runtime.Settings;

namespace KarmaJit.Fuzz.Karma;

internal sealed class KarmaGenerator : Generator
{
    private static readonly string[] OddInput = ["-1", "4294967295", "2147483648", "1048575", "0", "2.5", "1e308", "-0.0", "x"];

    public override string Machine => "karma";

    public override string FileName => "fuzz.krm";

    public override IEnumerable<string> Mnemonics => InstructionSet.All.Select(row => row.Name);

    public override IEnumerable<string> AlwaysInterpreted => ["halt"];

    public override string Filler => "    addi r0 0";

    public override GeneratedProgram Generate(Dice dice)
    {
        Dialect dialect = dice.Pick(Dialect.Framed, Dialect.Framed, Dialect.Framed, Dialect.Classic, Dialect.Classic, Dialect.Early);
        var settings = new RunSettings
        {
            Strict = dice.OneIn(10),
            MaxStack = dice.OneIn(10) ? dice.Between(1, 40) : RunSettings.Unlimited,
        };
        return new GeneratedProgram(new ProgramWriter(dice, dialect, settings.Strict).Write())
        {
            Dialect = dialect.Name,
            Input = string.Join(' ', Enumerable.Range(0, dice.Between(2, 20)).Select(_ => InputItem(dice))),
            Settings = settings,
        };
    }

    private static string InputItem(Dice dice) => dice.OneIn(10) ? dice.Pick<string>(OddInput) : $"{dice.Word() >> dice.Between(1, 31)}";
}
