using System.Globalization;
using System.Text;
using KarmaJit.Runtime.Execution;
using KarmaJit.Tools.Reports;

namespace KarmaJit.Tools.Benchmarking;

/// <summary>
/// What <c>karma bench</c> prints. Within a version of the JSON, members may be added but never changed.
/// </summary>
internal static class BenchmarkReport
{
    private const int Version = 1;

    // Below this, loading the compiler is much of a compiled run's time.
    private static readonly TimeSpan TooShort = TimeSpan.FromSeconds(0.2);

    public static string Text(BenchmarkResult result)
    {
        CultureInfo invariant = CultureInfo.InvariantCulture;
        var text = new StringBuilder($"{"engine",-11} {"time",12} {"M instr/s",10} {"speed-up",9} {"compiling",12}\n");
        foreach (EngineRun run in result.Runs)
        {
            text.Append(invariant, $"{run.Engine,-11} {run.Time.TotalMilliseconds,9:N1} ms ")
                .Append(invariant, $"{result.StepsPerSecond(run) / 1e6,10:N1} {result.SpeedUp(run),8:N2}x")
                .Append(run.Compiling == TimeSpan.Zero
                    ? ""
                    : string.Create(invariant, $" {run.Compiling.TotalMilliseconds,9:N1} ms"))
                .Append('\n');
        }

        text.Append(invariant, $"\n{result.Steps:N0} instructions; ")
            .Append(result.Ending.Kind == EndingKind.Exited
                ? $"exit status {result.Ending.Status}"
                : result.Ending.Cause)
            .Append(".\n")
            .Append(result switch
            {
                { Runs.Length: 1 } => "Nothing was compared. To time a program that does not end, use --max-steps.\n",
                { Dissenters: [_, ..] engines } =>
                    $"The output or status DIFFERS from the interpreter's on: {string.Join(", ", engines)}.\n",
                _ => "The outputs and statuses agree.\n",
            });
        return text.Append(result.Runs is [var baseline, _, ..] && baseline.Time < TooShort
            ? "The run is too short for compiling to pay off.\n"
            : "")
            .ToString();
    }

    public static byte[] Json(BenchmarkResult result) => JsonText.Document(Version, json =>
    {
        json.WriteString("ending", JsonText.NameOf(result.Ending.Kind));
        json.WriteNumber("steps", result.Steps);
        json.WriteBoolean("agree", result.Dissenters.Length == 0);
        json.WriteStartArray("engines");
        foreach (EngineRun run in result.Runs)
        {
            json.WriteStartObject();
            json.WriteString("engine", run.Engine);
            json.WriteSeconds(run.Time);
            json.WriteNumber("compileSeconds", Math.Round(run.Compiling.TotalSeconds, 6));
            json.WriteNumber("stepsPerSecond", Math.Round(result.StepsPerSecond(run)));
            json.WriteNumber("speedUp", Math.Round(result.SpeedUp(run), 3));
            json.WriteNumber("status", run.Status);
            json.WriteString("outputSha256", run.OutputHash);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    });
}
