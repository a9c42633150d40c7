using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.Hosting;
using KarmaJit.Runtime.Machines.Karma;
using KarmaJit.Runtime.Programs;
using KarmaJit.Runtime.Settings;

namespace KarmaJit;

/// <summary>An instance whose code is compiled in this process, if at all.</summary>
/// <param name="machine">The machine, at its first instruction.</param>
/// <param name="map">The program's source map.</param>
/// <param name="createSource">Makes a source of regions that suit some settings.</param>
internal sealed class JitInstance(KarmaMachine machine, SourceMap? map, Func<RunSettings, RegionSource?> createSource)
    : Instance<RunResult>(machine)
{
    private RegionSource? _source;

    protected override RegionSource? SourceFor(RunSettings settings)
    {
        Close();
        return _source = createSource(settings);
    }

    protected override RunResult Describe(Machine machine, long? steps, string notes) =>
        new(machine, map, steps, notes);

    protected override Exception Failure(Machine machine, RunResult result) =>
        new GuestException(CallException.MessageOf(machine, map), result);

    protected override void Close() => (_source as IDisposable)?.Dispose();
}
