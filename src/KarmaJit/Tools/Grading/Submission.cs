using System.Diagnostics;
using System.Text;
using KarmaJit.Engines.Jit;
using KarmaJit.Guests;
using KarmaJit.Machines;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.IO;
using KarmaJit.Sources;

namespace KarmaJit.Tools.Grading;

/// <summary>
/// One program under test. It is assembled and translated once, however many cases run it and on whichever threads.
/// </summary>
internal sealed class Submission
{
    // A Nabla guest can write to its error stream, and every case's text is kept for the reports.
    private const int MaxNoteBytes = 4096;

    private readonly Grader _grader;
    private readonly Lazy<Prepared> _prepared;

    public Submission(string path, Grader grader)
    {
        _grader = grader;
        _prepared = new Lazy<Prepared>(() =>
        {
            LoadedProgram program = ProgramLoader.Load(path, grader.Loading with { ConfineIncludes = true });
            Presets.Check(grader.Settings.Presets, program.Guest);
            return new Prepared(program, new Executable(program, grader.Settings, grader.Engine));
        });
    }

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
        catch (Exception defect) when (defect is not CheckerUnavailableException)
        {
            return new CaseResult(test.Name, Verdict.InternalError, Characters.Printable(defect.Message))
            {
                Details = defect.ToString(),
            };
        }
    }

    private CaseResult Run(Prepared prepared, TestCase test)
    {
        // Where outputs may differ, there is no telling how much of one decides.
        bool keepsAll = _grader.Checker is not null || _grader.Leniency != Leniency.None;
        long start = Stopwatch.GetTimestamp();
        using var output = new OutputStart(keepsAll ? Array.MaxLength : test.DecisiveLength);
        using var errors = new OutputStart(MaxNoteBytes);
        var console = new GuestConsole(new MemoryStream(test.Input, writable: false), output, errors)
        {
            IsInMemory = true,
        };
        using Machine machine = prepared.Executable.Start(console);
        long? steps = prepared.Executable.Run(machine).Steps;
        TimeSpan time = Stopwatch.GetElapsedTime(start);

        Ending ending = machine.Ending!;
        Difference? difference = null;
        (Verdict verdict, string message) = ending.Kind switch
        {
            EndingKind.Exited when _grader.Checker is { } checker => checker.Judge(test, output.Kept),
            EndingKind.Exited => (difference = test.Compare(output.Kept, _grader.Leniency)) is null
                ? (Verdict.Passed, "")
                : (Verdict.WrongOutput, difference.ToString()),
            EndingKind.Fault => (Verdict.Fault, CauseAndPlace()),
            _ => (Verdict.Limit, CauseAndPlace()),
        };
        string notes = Encoding.UTF8.GetString(errors.Kept);
        return new CaseResult(test.Name, verdict, message)
        {
            Details = notes + EndingText.Of(machine, prepared.Program.Map),
            Notes = ending.Help is null ? notes : $"{notes}\nhelp: {ending.Help}",
            Status = ending.Status,
            Steps = steps,
            Time = time,
            Difference = difference,
        };

        string CauseAndPlace() => Characters.Printable(
            $"{ending.Cause} at {EndingText.Place(machine.Image, prepared.Program.Map, ending.Address)}");
    }

    private sealed record Prepared(LoadedProgram Program, Executable Executable);
}
