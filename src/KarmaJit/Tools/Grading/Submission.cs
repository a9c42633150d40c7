using System.Diagnostics;
using System.Text;
using KarmaJit.Engines.Jit;
using KarmaJit.Guests;
using KarmaJit.Machines;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.IO;
using KarmaJit.Runtime.Settings;
using KarmaJit.Sources;

namespace KarmaJit.Tools.Grading;

/// <summary>One program under test. It is assembled and translated once, however many cases run it and on whichever threads.</summary>
internal sealed class Submission
{
    // A Nabla guest can write to its error stream, and every case's text is kept for the reports.
    private const int MaxNoteBytes = 4096;

    private readonly Lazy<Prepared> _prepared;

    public Submission(string path, LoadOptions options, RunSettings settings, Engine engine) => _prepared = new Lazy<Prepared>(() =>
    {
        LoadedProgram program = ProgramLoader.Load(path, options with { ConfineIncludes = true });
        Presets.Check(settings.Presets, program.Guest);
        return new Prepared(program, new Executable(program, settings, engine));
    });

    /// <summary>Gives a verdict whatever happens, so that no program can disturb another's.</summary>
    public CaseResult Grade(TestCase test)
    {
        try
        {
            return Run(_prepared.Value, test);
        }
        catch (DiagnosticException refusal)
        {
            Diagnostic first = refusal.Diagnostics.First(diagnostic => !diagnostic.IsWarning);
            return new CaseResult(test.Name, Verdict.DoesNotAssemble, DiagnosticText.Render(first).Split('\n')[0])
            {
                Details = DiagnosticText.Render(refusal.Diagnostics),
                Status = refusal.Status,
            };
        }
        catch (Exception defect)
        {
            return new CaseResult(test.Name, Verdict.InternalError, Characters.Printable(defect.Message)) { Details = defect.ToString() };
        }
    }

    private static CaseResult Run(Prepared prepared, TestCase test)
    {
        long start = Stopwatch.GetTimestamp();
        using var output = new OutputStart(test.DecisiveLength);
        using var notes = new OutputStart(MaxNoteBytes);
        using Machine machine = prepared.Executable.Start(new GuestConsole(new MemoryStream(test.Input, writable: false), output, notes));
        long? steps = prepared.Executable.Run(machine).Steps;
        Ending ending = machine.Ending!;
        Difference? difference = ending.Kind == EndingKind.Exited ? test.Compare(output.Kept) : null;
        (Verdict verdict, string message) = ending.Kind switch
        {
            EndingKind.Exited => difference is null ? (Verdict.Passed, "") : (Verdict.WrongOutput, difference.ToString()),
            EndingKind.Fault => (Verdict.Fault, CauseAndPlace()),
            _ => (Verdict.Limit, CauseAndPlace()),
        };
        return new CaseResult(test.Name, verdict, message)
        {
            Details = Encoding.UTF8.GetString(notes.Kept) + EndingText.Of(machine, prepared.Program.Map),
            Status = ending.Status,
            Steps = steps,
            Time = Stopwatch.GetElapsedTime(start),
            Difference = difference,
        };

        string CauseAndPlace() => Characters.Printable($"{ending.Cause} at {EndingText.Place(machine.Image, prepared.Program.Map, ending.Address)}");
    }

    private sealed record Prepared(LoadedProgram Program, Executable Executable);
}
