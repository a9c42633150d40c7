using KarmaJit.Runtime.Execution;

namespace KarmaJit.Fuzz.Generating;

/// <summary>Is shown the machine before each instruction that the interpreter executes.</summary>
internal sealed class StepObserver(Action<Machine> before) : RunObserver
{
    public override long NextSampleInterval() => long.MaxValue;

    public override void Interpreting(Machine machine) => before(machine);

    public override void LeftBlock(uint start, uint end)
    {
    }

    public override void Sample(Machine machine, long steps)
    {
    }
}
