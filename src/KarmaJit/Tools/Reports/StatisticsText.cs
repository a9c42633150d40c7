using System.Globalization;
using KarmaJit.Engines.Jit;
using KarmaJit.Runtime.Execution;

namespace KarmaJit.Tools.Reports;

/// <summary>What <c>--stats</c> prints.</summary>
internal static class StatisticsText
{
    public static string Of(Executable executable, Dispatcher dispatcher, TimeSpan time)
    {
        JitStatistics jit = executable.Statistics;
        string places = dispatcher.Statistics is { } run
            ? executable.Describe(run).TrimEnd('\n')
            : FormattableString.Invariant($"interpreted:  {dispatcher.Interpreted:N0} instructions");
        FormattableString[] lines =
        [
            $"engine:       {executable.Engine.ToString().ToLowerInvariant()}",
            $"compiled:     {jit.Regions:N0} regions, {jit.Instructions:N0} instructions, {jit.IlBytes:N0} bytes of IL",
            $"compile time: {jit.Time.TotalMilliseconds:N1} ms",
            .. jit.Stages.Stages.Select(
                FormattableString (stage) => $"  {stage.Name,-16}{stage.Time.TotalMilliseconds,9:N1} ms"),
            .. jit.Failures.Select(
                FormattableString (failure) => $"not compiled, so interpreted: the region at {failure}"),
            $"{places}",
            $"run time:     {time.TotalMilliseconds:N1} ms",
        ];
        return string.Concat(lines.Select(line => line.ToString(CultureInfo.InvariantCulture) + "\n"));
    }
}
