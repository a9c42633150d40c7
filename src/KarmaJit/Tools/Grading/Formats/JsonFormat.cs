using System.Text.Json;
using KarmaJit.Tools.Reports;

namespace KarmaJit.Tools.Grading.Formats;

/// <summary>The verdicts for a script. Within a version, members may be added but never changed.</summary>
internal static class JsonFormat
{
    private const int Version = 1;

    public static byte[] Of(ProgramResult[] results) => JsonText.Document(Version, json =>
    {
        json.WriteNumber("passed", results.Sum(program => program.Passed));
        json.WriteNumber("failed", results.Sum(program => program.Failed));
        json.WriteStartArray("programs");
        Array.ForEach(results, program => Write(json, program));
        json.WriteEndArray();
    });

    private static void Write(Utf8JsonWriter json, ProgramResult program)
    {
        json.WriteStartObject();
        json.WriteString("program", program.Path);
        json.WriteString("student", program.Student);
        json.WriteNumber("passed", program.Passed);
        json.WriteNumber("failed", program.Failed);
        json.WriteStartArray("cases");
        Array.ForEach(program.Cases, result => Write(json, result));
        json.WriteEndArray();
        json.WriteEndObject();
    }

    private static void Write(Utf8JsonWriter json, CaseResult result)
    {
        json.WriteStartObject();
        json.WriteString("case", result.Case);
        json.WriteString("verdict", result.VerdictName);
        json.WriteString("message", result.HasPassed ? null : result.Message);
        json.WriteString("details", result.Details.Length == 0 ? null : result.Details);
        json.WriteString("checker", result.CheckerErrors.Length == 0 ? null : result.CheckerErrors);
        json.WriteString("warning", result.Doubt?.ToString());
        json.WriteNumberOrNull("status", result.Status);
        json.WriteNumberOrNull("steps", result.Steps);
        json.WriteSeconds(result.Time);
        if (result.Difference is { } difference)
        {
            json.WriteStartObject("difference");
            json.WriteNumber("line", difference.Line);
            json.WriteNumber("column", difference.Column);
            json.WriteString("expected", difference.Expected);
            json.WriteString("actual", difference.Actual);
            json.WriteEndObject();
        }
        else
        {
            json.WriteNull("difference");
        }

        json.WriteEndObject();
    }
}
