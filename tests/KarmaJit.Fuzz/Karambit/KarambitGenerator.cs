using KarmaJit.Fuzz.Generating;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.Machines.Karambit;
using KarmaJit.Runtime.Settings;

namespace KarmaJit.Fuzz.Karambit;

internal sealed class KarambitGenerator : Generator
{
    public override string Machine => "karambit";

    public override string FileName => "fuzz.asm";

    public override IEnumerable<string> Mnemonics =>
        Enum.GetValues<Opcode>().Select(opcode => InstructionSet.Describe(opcode).Name!).Distinct();

    public override IEnumerable<string> AlwaysInterpreted => ["HLT"];

    public override string Filler => "MOV R0, R0";

    public override GeneratedProgram Generate(Dice dice) => new(new KarambitWriter(dice).Write())
    {
        Input = string.Concat(Enumerable.Range(0, dice.Below(300)).Select(_ => dice.Pick("a", "0", "\n", "é", "я"))),
        Settings = new RunSettings
        {
            NoSleep = true,
            Presets = [new(dice.Below(KarambitMachine.Registers), (byte)dice.Word())],
        },
    };
}
