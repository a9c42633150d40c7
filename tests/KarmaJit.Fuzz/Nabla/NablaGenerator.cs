using KarmaJit.Fuzz.Generating;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.Machines.Nabla;
using KarmaJit.Runtime.Settings;

namespace KarmaJit.Fuzz.Nabla;

internal sealed class NablaGenerator : Generator
{
    public override string Machine => "nabla";

    public override string FileName => "fuzz.asm";

    public override IEnumerable<string> Mnemonics => InstructionSet.All.Select(row => row.Name);

    public override IEnumerable<string> AlwaysInterpreted => ["pcall", "exit"];

    public override GeneratedProgram Generate(Dice dice) => new(new SolaceWriter(dice).Write())
    {
        Input = string.Join(' ', Enumerable.Range(0, dice.Below(8)).Select(_ => dice.Word())),
        Settings = new RunSettings { MaxStack = dice.OneIn(8) ? dice.Between(1, 40) : RunSettings.Unlimited },
    };
}
