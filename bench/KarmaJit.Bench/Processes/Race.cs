namespace KarmaJit.Bench.Processes;

/// <summary>Runs commands in turn, round after round, so that a change in the machine's speed touches all.</summary>
internal static class Race
{
    /// <summary>Each command's fastest time and highest peak of memory. Noise only ever adds time.</summary>
    /// <exception cref="BenchException">The outputs differ.</exception>
    public static Measurement[] Run(int rounds, byte[] input, params Launch[] launches)
    {
        var runs = new List<(Launch Launch, Measurement Result)>();
        for (int round = 0; round < rounds; round++)
        {
            runs.AddRange(launches.Select(launch => (launch, launch.Run(input))));
        }

        var compared = runs.Where(run => !run.Launch.HasOwnOutput && !run.Result.IsCutOff);
        if (compared.DistinctBy(run => run.Result.Output).ToArray() is [var one, var other, ..])
        {
            throw new BenchException(
                $"the output of '{other.Launch}' ({other.Result.LastLine}) "
                + $"is not that of '{one.Launch}' ({one.Result.LastLine})");
        }

        return [.. runs.Index().GroupBy(run => run.Index % launches.Length, run => run.Item.Result).Select(Best)];
    }

    private static Measurement Best(IEnumerable<Measurement> runs) =>
        runs.MinBy(run => run.Seconds)! with
        {
            PeakMegabytes = runs.Max(run => run.PeakMegabytes),
            Rounds = [.. runs.Select(run => run.Seconds)],
        };
}
