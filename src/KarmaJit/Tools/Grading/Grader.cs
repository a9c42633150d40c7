using System.Collections.Concurrent;
using KarmaJit.Runtime;
using KarmaJit.Runtime.Settings;
using KarmaJit.Sources;
using KarmaJit.Tools.Grading.Roster;

namespace KarmaJit.Tools.Grading;

/// <summary>Runs every program on every case, in parallel.</summary>
internal sealed class Grader(TestCase[] cases)
{
    /// <summary>
    /// A billion steps take about a second, so an endless loop nearly always ends at the step limit, which does not
    /// depend on how busy the computer is. The fixed seed makes verdicts repeat.
    /// </summary>
    public static RunSettings Defaults { get; } = new()
    {
        MaxSteps = 1_000_000_000,
        TimeoutMilliseconds = 10_000,
        MaxOutput = 1 << 20,
        Unattended = true,
        NoSleep = true,
        Seed = 0,
    };

    /// <summary>Its cancellation stops the grading, and leaves the other cases not graded.</summary>
    public RunSettings Settings { get; init; } = DefaultsFor(cases);

    public Engine Engine { get; init; }

    public Leniency Leniency { get; init; } = Leniency.None;

    /// <summary>Judges the outputs in place of a comparison.</summary>
    public Checker? Checker { get; init; }

    /// <summary>How many cases run at once.</summary>
    public int Jobs { get; init; } = Environment.ProcessorCount;

    /// <summary>Told each result as it comes, on any thread.</summary>
    public Action<CaseResult>? Graded { get; init; }

    /// <summary>The <see cref="Defaults"/>, with room for the longest expected output.</summary>
    public static RunSettings DefaultsFor(TestCase[] cases) =>
        Defaults with { MaxOutput = Math.Max(Defaults.MaxOutput, cases.Max(test => test.DecisiveLength)) };

    /// <returns>The results in the order of the students, however the work was shared out.</returns>
    /// <exception cref="DiagnosticException">The output limit is too low, or the checker does not start.</exception>
    public ProgramResult[] Grade(HandIn[] handIns)
    {
        if (Array.Find(cases, test => test.ExpectedLength - 1 > Settings.MaxOutput) is { } large)
        {
            string message = $"case '{large.Name}' expects {large.ExpectedLength} bytes, "
                + $"above the output limit of {Settings.MaxOutput}";
            throw new DiagnosticException(
                ExitStatus.Usage, DiagnosticException.Command, message, "raise it with --max-output");
        }

        ProgramResult[] results = Array.ConvertAll(handIns, NotGraded);
        try
        {
            Parallel.ForEach(
                Partitioner.Create(Work(handIns, results), EnumerablePartitionerOptions.NoBuffering),
                new ParallelOptions { MaxDegreeOfParallelism = Jobs, CancellationToken = Settings.Cancellation },
                work => work());
        }
        catch (OperationCanceledException)
        {
            // The verdicts that were reached stand.
        }
        catch (AggregateException failure) when (failure.InnerException is CheckerUnavailableException cause)
        {
            const string Help = "name a program, as in --checker ./check or --checker \"python3 check.py\"";
            throw new DiagnosticException(ExitStatus.Unavailable, DiagnosticException.Command, cause.Message, Help);
        }

        return results;
    }

    private ProgramResult NotGraded(HandIn handIn) =>
        new(handIn.File.Path, Array.ConvertAll(cases, test => new CaseResult(test.Name, Verdict.NotGraded, "")))
        {
            Student = handIn.Student,
        };

    // Neighbouring items belong to different programs, so that threads seldom wait for the same translation. Only the
    // programs of the current batch are kept in memory.
    private IEnumerable<Action> Work(HandIn[] handIns, ProgramResult[] results)
    {
        foreach ((HandIn HandIn, ProgramResult Result)[] batch in handIns.Zip(results).Chunk(Jobs))
        {
            Submission[] submissions = Array.ConvertAll(batch, student => new Submission(student.HandIn, this));
            foreach ((int index, TestCase test) in cases.Index())
            {
                foreach (((_, ProgramResult result), Submission submission) in batch.Zip(submissions))
                {
                    yield return () =>
                    {
                        result.Cases[index] = submission.Grade(test);
                        Graded?.Invoke(result.Cases[index]);
                    };
                }
            }
        }
    }
}
