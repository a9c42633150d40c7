namespace KarmaJit.Runtime.Machines.Nabla;

// The scheduler. Each round runs one instruction of every context that was alive when it began, oldest first.
internal sealed unsafe partial class NablaMachine
{
    /// <summary>
    /// How many contexts may be alive at once. A program that spawns without end gets here in a moment.
    /// </summary>
    public const int MaxContexts = 4096;

    /// <summary>
    /// What deep calls in parallel contexts and suspended functions may take of the host's memory, all together.
    /// </summary>
    public const int MaxHeldBytes = 128 << 20;

    private readonly List<Context> _contexts = [];
    private Context _running;
    private Core _firstAtItsEnd;
    private bool _takingTurns;
    private bool _runningHasEnded;
    private int _turn;
    private int _roundLength = 1;
    private long _created = 1;
    private long _heldBytes;

    private bool Spawn(uint start)
    {
        if (_contexts.Count == MaxContexts)
        {
            return Fail(Cause.TooManyContexts);
        }

        _contexts.Add(new Context(_created++, start));
        _takingTurns = true;
        return true;
    }

    private bool EndContext()
    {
        _runningHasEnded = true;
        return _contexts.Count > 1 || FinishContext();
    }

    private bool FinishContext()
    {
        Exit(_at, status: 0);
        return false;
    }

    private Core* NextTurn()
    {
        if (_runningHasEnded)
        {
            RemoveRunning();
        }
        else
        {
            _turn++;
        }

        if (_turn == _roundLength)
        {
            _turn = 0;
            _roundLength = _contexts.Count;
        }

        _running = _contexts[_turn];
        if (_contexts.Count == 1)
        {
            MakeResident();
        }

        return _running.Core;
    }

    private void RemoveRunning()
    {
        if (_running.Number == 0)
        {
            _firstAtItsEnd = *_running.Core;
        }

        _heldBytes -= _running.HeldBytes;
        _running.Dispose();
        _contexts.RemoveAt(_turn);
        _roundLength--;
        _runningHasEnded = false;
    }

    /// <summary>Hands the machine to the only context, so that compiled code can run it.</summary>
    private void MakeResident()
    {
        _running.MoveTo((Core*)(State + CoreOffset), Memory + LocalsAddress);
        _takingTurns = false;
    }

    private bool TryHold(long bytes)
    {
        if (_heldBytes + bytes > MaxHeldBytes)
        {
            return false;
        }

        _heldBytes += bytes;
        _running.HeldBytes += bytes;
        return true;
    }
}
