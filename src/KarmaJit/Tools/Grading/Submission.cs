using System.Diagnostics;
using System.Text;
using KarmaJit.Engines.Jit;
using KarmaJit.Guests;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.IO;
using KarmaJit.Sources;
using KarmaJit.Tools.Grading.Roster;

namespace KarmaJit.Tools.Grading;

/// <summary>
/// One program under test. It is assembled and translated once, however many cases run it and on whichever threads.
/// </summary>
internal sealed class Submission
{
    // A Nabla guest can write to its error stream, and every case's text is kept for the reports.
    private const int MaxNoteBytes = 4096;

    private readonly HandIn _handIn;
    private readonly Grader _grader;
    private readonly Lazy<Prepared> _prepared;

    public Submission(HandIn handIn, Grader grader)
    {
        _handIn = handIn;
        _grader = grader;
        _prepared = new Lazy<Prepared>(() =>
        {
            LoadedProgram program = handIn.Load();
            Presets.Check(grader.Settings.Presets, program.Guest);
            return new Prepared(program, new Executable(program, grader.Settings, grader.Engine));
        });
    }

    /// <summary>Gives a verdict whatever happens, so that no program can disturb another's.</summary>
    /// <exception cref="OperationCanceledException">The grading was stopped.</exception>
    public CaseResult Grade(TestCase test)
    {
        try
        {
            return _handIn.Objection is { } objection
                ? objection with { Case = test.Name }
                : Run(_prepared.Value, test);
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
        catch (Exception defect) when (defect is not (CheckerUnavailableException or OperationCanceledException))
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
        CaseResult result = ending.Kind switch
        {
            EndingKind.Exited => Judge(test, output.Kept),
            EndingKind.Cancelled => throw new OperationCanceledException(_grader.Settings.Cancellation),
            EndingKind.Fault => new(test.Name, Verdict.Fault, CauseAndPlace()),
            _ => new(test.Name, Verdict.Limit, CauseAndPlace()),
        };
        string notes = Encoding.UTF8.GetString(errors.Kept);
        return result with
        {
            Details = notes + EndingText.Of(machine, prepared.Program.Map),
            Notes = ending.Help is null ? notes : $"{notes}\nhelp: {ending.Help}",
            Status = ending.Status,
            Steps = steps,
            Time = time,
        };

        string CauseAndPlace() => Characters.Printable(
            $"{ending.Cause} at {EndingText.Place(machine.Image, prepared.Program.Map, ending.Address)}");
    }

    private CaseResult Judge(TestCase test, ReadOnlySpan<byte> output)
    {
        if (_grader.Checker is { } checker)
        {
            return checker.Judge(test, output, _grader.Settings.Cancellation);
        }

        if (test.Compare(output, _grader.Leniency) is { } difference)
        {
            return new CaseResult(test.Name, Verdict.WrongOutput, difference.ToString()) { Difference = difference };
        }

        string? integer = _grader.Leniency.WrongIntegerIn(test.Expected, output);
        return new CaseResult(test.Name, Verdict.Passed, "")
        {
            Doubt = integer is null ? null : Doubt.WrongInteger with { Instance = integer },
        };
    }

    private sealed record Prepared(LoadedProgram Program, Executable Executable);
}
