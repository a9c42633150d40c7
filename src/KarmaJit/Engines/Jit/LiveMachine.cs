using KarmaJit.Runtime.Execution;
using KarmaJit.Translation.Planning;

namespace KarmaJit.Engines.Jit;

/// <summary>
/// A machine as the compiler sees it from another thread, while the machine runs on and perhaps ends.
/// </summary>
/// <param name="machine">The machine.</param>
/// <param name="profile">What it has run, if regions are to leave out the rest.</param>
internal sealed class LiveMachine(Machine machine, ExecutionProfile? profile)
{
    private readonly Lock _gate = new();
    private volatile bool _closed;

    /// <summary>Whether all that it has shown was the machine's.</summary>
    public bool IsOpen { get; private set; } = true;

    public bool IsClosed => _closed;

    public CodeView View() => new(machine.Layout, CellAt, IsPatchable) { Profile = profile };

    /// <summary>Lets go of the machine, whose memory is about to be freed.</summary>
    public void Close()
    {
        lock (_gate)
        {
            _closed = true;
        }
    }

    private uint CellAt(uint cell)
    {
        lock (_gate)
        {
            IsOpen &= !_closed;
            return IsOpen ? machine.Code.ValueOf(cell) : 0;
        }
    }

    private bool IsPatchable(uint cell)
    {
        lock (_gate)
        {
            return !_closed && machine.Code.IsPatchable(cell);
        }
    }
}
