using KarmaJit.Runtime.Execution;

namespace KarmaJit.Tools.Benchmarking;

/// <summary>One engine's run.</summary>
internal sealed record EngineRun(string Engine, TimeSpan Time, int Status, string OutputHash)
{
    /// <summary>The time spent translating: beside the run for the JIT, and before it for the .dll.</summary>
    public TimeSpan Compiling { get; init; }
}

/// <summary>The interpreter's count of steps and its ending, and every engine's run, the interpreter's first.</summary>
internal sealed record BenchmarkResult(long Steps, Ending Ending, EngineRun[] Runs)
{
    /// <summary>The engines whose output or status is not the interpreter's.</summary>
    public string[] Dissenters =>
        [.. Runs.Where(run => run.Status != Runs[0].Status || run.OutputHash != Runs[0].OutputHash)
            .Select(run => run.Engine)];

    public double StepsPerSecond(EngineRun run) => Steps / SecondsOf(run);

    public double SpeedUp(EngineRun run) => SecondsOf(Runs[0]) / SecondsOf(run);

    private static double SecondsOf(EngineRun run) => Math.Max(run.Time.Ticks, 1) / (double)TimeSpan.TicksPerSecond;
}
