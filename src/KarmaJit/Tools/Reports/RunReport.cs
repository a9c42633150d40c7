using System.Text.Json;
using KarmaJit.Guests;
using KarmaJit.Runtime;
using KarmaJit.Runtime.Execution;

namespace KarmaJit.Tools.Reports;

/// <summary>
/// The JSON that <c>karma run --report</c> writes. Within a version, members may be added but never changed.
/// </summary>
internal static class RunReport
{
    private const int Version = 1;

    public static byte[] Of(LoadedProgram program, Machine machine, long? steps, TimeSpan time) =>
        JsonText.Document(Version, json =>
        {
            Ending ending = machine.Ending!;
            json.WriteString("ending", JsonText.NameOf(ending.Kind));
            json.WriteNumber("status", ending.Status);
            json.WriteString("message", ending.Kind == EndingKind.Exited ? null : ending.Cause);
            json.WriteString("machine", program.Guest.Name);
            json.WriteNumber("address", ending.Address);
            WriteFault(json, program, machine, ending);
            json.WriteNumberOrNull("steps", steps);
            json.WriteNumber("outputBytes", machine.Output.Length);
            json.WriteSeconds(time);
        });

    /// <summary>
    /// The report on a run that was stuck at its time limit. Compiled code may hold its address and its steps.
    /// </summary>
    public static byte[] OfAbandoned(LoadedProgram program, Machine machine, string cause, TimeSpan time) =>
        JsonText.Document(Version, json =>
        {
            json.WriteString("ending", JsonText.NameOf(EndingKind.TimeLimit));
            json.WriteNumber("status", ExitStatus.Limit);
            json.WriteString("message", cause);
            json.WriteString("machine", program.Guest.Name);
            Array.ForEach(["address", "fault", "steps"], json.WriteNull);
            json.WriteNumber("outputBytes", machine.Output.Length);
            json.WriteSeconds(time);
        });

    /// <summary>The report on a program that could not be read or assembled.</summary>
    public static byte[] OfRejected(int status, string message) => JsonText.Document(Version, json =>
    {
        json.WriteString("ending", "rejected");
        json.WriteNumber("status", status);
        json.WriteString("message", message);
        Array.ForEach(["machine", "address", "fault", "steps"], json.WriteNull);
        json.WriteNumber("outputBytes", 0);
        json.WriteSeconds(TimeSpan.Zero);
    });

    private static void WriteFault(Utf8JsonWriter json, LoadedProgram program, Machine machine, Ending ending)
    {
        if (ending.Kind != EndingKind.Fault)
        {
            json.WriteNull("fault");
            return;
        }

        var line = program.Map?.ShownLineAt(ending.Address);
        json.WriteStartObject("fault");
        json.WriteString("cause", ending.Cause);
        json.WriteNumber("address", ending.Address);
        json.WriteString("instruction", machine.InstructionAt(ending.Address));
        json.WriteString("file", line is { } known ? program.Map!.Files[known.File] : null);
        json.WriteNumberOrNull("line", line?.Line);
        json.WriteEndObject();
    }
}
