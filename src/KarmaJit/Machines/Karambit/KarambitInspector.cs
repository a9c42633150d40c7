using KarmaJit.Guests;

namespace KarmaJit.Machines.Karambit;

/// <summary>Karambit has no calls and no stack, only a flag.</summary>
internal sealed class KarambitInspector : Inspector
{
    /// <summary>Labels also name the bytes inside instructions that a program rewrites, and those start nothing.</summary>
    public override IEnumerable<uint> Functions(LoadedProgram program) => base.Functions(program).Where(address => program.Map!.LineAt(address) is not null);

    public override string DescribeFlags(uint flags) => flags == 0 ? "none" : "Z";
}
