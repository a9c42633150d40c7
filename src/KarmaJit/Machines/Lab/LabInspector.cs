using KarmaJit.Guests;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.Machines.Lab;

namespace KarmaJit.Machines.Lab;

/// <summary>The lab machine has no calls, but its programs have idioms for them, which the tools follow.</summary>
internal sealed class LabInspector : Inspector
{
    private CodeScan? _scan;

    public override int DepthChange(Machine machine) => ScanOf(machine).At(machine.Pc) switch
    {
        { IsCall: true } => 1,
        { IsReturn: true } => -1,
        _ => 0,
    };

    public override IEnumerable<uint> Functions(LoadedProgram program)
    {
        var scan = new CodeScan(((LabImage)program.Image).Bytes);
        uint[] called =
        [
            .. Enumerable.Range(0, (int)LabImage.MemoryBytes)
                .SelectMany(address => scan.At((uint)address) is { IsCall: true } call ? call.Targets : []),
        ];
        return called.Length == 0 ? base.Functions(program) : called.Append(0u);
    }

    private CodeScan ScanOf(Machine machine) => _scan ??= new CodeScan(machine.Image.ToFile());
}
