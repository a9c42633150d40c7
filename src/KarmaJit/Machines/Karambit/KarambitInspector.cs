using KarmaJit.Guests;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.Machines.Karambit;

namespace KarmaJit.Machines.Karambit;

/// <summary>Karambit has no calls and no stack, only a flag.</summary>
internal sealed class KarambitInspector : Inspector
{
    public override string[] FlagStates => ["Z", "none"];

    /// <summary>Labels also name bytes inside instructions that a program rewrites, and those start nothing.</summary>
    public override IEnumerable<uint> Functions(LoadedProgram program) =>
        base.Functions(program).Where(address => program.Map!.LineAt(address) is not null);

    public override string DescribeFlags(uint flags) => flags == 0 ? "none" : "Z";

    public override unsafe void SetFlags(Machine machine, int state) =>
        *(uint*)(machine.State + KarambitMachine.DifferenceOffset) = (uint)state;
}
