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

    public CodeView View() => new(machine.Layout, Read) { Profile = profile };

    /// <summary>Lets go of the machine, whose memory is about to be freed.</summary>
    public void Close()
    {
        lock (_gate)
        {
            _closed = true;
        }
    }

    private void Read(uint first, uint[] values, bool[] isPatchable)
    {
        lock (_gate)
        {
            IsOpen &= !_closed;
            if (IsOpen)
            {
                machine.Code.Copy(first, values, isPatchable);
            }
        }
    }
}
