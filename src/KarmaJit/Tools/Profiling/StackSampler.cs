using KarmaJit.Runtime.Execution;

namespace KarmaJit.Tools.Profiling;

/// <summary>
/// Builds a call tree from looks at the guest's stack, each of which stands for the steps since the one before.
/// </summary>
internal sealed class StackSampler(FunctionTable functions)
{
    // The length of the run is not known, so the intervals grow with it: a short run is seen at every step, and a long
    // one a few thousand times.
    private const int IntervalShare = 256;
    private const long MaxInterval = 1 << 22;

    // A look at a deep stack takes milliseconds. Beyond this allowance of cells and calls, looks are skipped, to leave
    // the guest so many steps for each. A clock would make the profile depend on how busy the computer is.
    private const long Allowance = 1 << 21;
    private const int StepsPerCell = 512;

    // Intervals vary, so as not to fall in step with a loop; the seed makes a profile repeat.
    private readonly Random _jitter = new(0);
    private readonly CallTree _root = new(-1);
    private readonly List<int> _chain = [];
    private long _spent;
    private long _steps;

    public long NextInterval() => 1 + _jitter.NextInt64(Math.Min(2 * _steps / IntervalShare, MaxInterval));

    public void Sample(Machine machine, long steps)
    {
        _steps += steps;
        if (_spent < Allowance + (_steps / StepsPerCell))
        {
            _spent += machine.CellsToSearch;
            Walk(machine);

            // The instruction that is about to run is the last that this sample stands for.
            _root.Add(_chain, _steps + 1 - _root.Steps);
        }
    }

    /// <summary>The tree, in which the last sample also stands for the steps after it.</summary>
    public CallTree Finish(long steps)
    {
        _root.Add(_chain, steps - _root.Steps);
        return _root;
    }

    // Recursion is folded: a function stands once in a chain, at its outermost call.
    private void Walk(Machine machine)
    {
        var calls = new List<int> { functions.IndexOf(machine.Pc) };
        foreach (uint site in machine.Backtrace())
        {
            _spent++;
            if (functions.IndexOf(site) is int caller && caller != calls[^1])
            {
                calls.Add(caller);
            }
        }

        _chain.Clear();
        for (int i = calls.Count - 1; i >= 0; i--)
        {
            if (_chain.IndexOf(calls[i]) is >= 0 and int outer)
            {
                _chain.RemoveRange(outer + 1, _chain.Count - outer - 1);
            }
            else if (_chain.Count < CallTree.MaxDepth)
            {
                _chain.Add(calls[i]);
            }
        }
    }
}
