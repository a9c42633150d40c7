namespace KarmaJit.Runtime.Execution;

/// <summary>Sees the parts of a run that compiled code does not count by itself. The profiler is one.</summary>
internal abstract class RunObserver
{
    /// <summary>The steps until the next <see cref="Sample"/>.</summary>
    public abstract long NextSampleInterval();

    /// <summary>The interpreter is about to execute the instruction at <see cref="Machine.Pc"/>.</summary>
    public abstract void Interpreting(Machine machine);

    /// <summary>
    /// Compiled code has run the instructions from one address up to another and left without counting them.
    /// </summary>
    public abstract void LeftBlock(uint start, uint end);

    /// <summary>The machine has paused, with its state saved, after so many more steps.</summary>
    public abstract void Sample(Machine machine, long steps);
}
