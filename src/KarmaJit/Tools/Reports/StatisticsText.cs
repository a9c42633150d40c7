using System.Globalization;
using KarmaJit.Engines.Jit;
using KarmaJit.Runtime.Execution;

namespace KarmaJit.Tools.Reports;

/// <summary>What <c>--stats</c> prints.</summary>
internal static class StatisticsText
{
    public static string Of(Executable executable, Dispatcher dispatcher, TimeSpan time) => string.Create(
        CultureInfo.InvariantCulture,
        $"""
        engine:       {executable.Engine.ToString().ToLowerInvariant()}
        compiled:     {executable.Statistics.Regions:N0} regions, {executable.Statistics.Instructions:N0} instructions, {executable.Statistics.IlBytes:N0} bytes of IL
        compile time: {executable.Statistics.Time.TotalMilliseconds:N1} ms
        interpreted:  {dispatcher.Interpreted:N0} instructions
        run time:     {time.TotalMilliseconds:N1} ms

        """);
}
