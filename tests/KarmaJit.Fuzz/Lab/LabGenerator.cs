using KarmaJit.Fuzz.Generating;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.Settings;

namespace KarmaJit.Fuzz.Lab;

internal sealed class LabGenerator : Generator
{
    public override string Machine => "lab";

    public override string FileName => "fuzz.dis";

    public override IEnumerable<string> Mnemonics =>
        ["move", "store", "load", "loadimm", "sub", "out", "exit", "out_number"];

    public override IEnumerable<string> AlwaysInterpreted => ["exit"];

    public override string Filler => "sub r14 <- r14 - r15";

    public override GeneratedProgram Generate(Dice dice) => new(new LabWriter(dice).Write())
    {
        Settings = new RunSettings { Presets = [new(dice.Between(9, 14), dice.Word() >> dice.Below(32))] },
    };
}
