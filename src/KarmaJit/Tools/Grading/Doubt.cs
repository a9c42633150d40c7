using KarmaJit.Sources;

namespace KarmaJit.Tools.Grading;

/// <summary>A reason for the teacher to look at a result before trusting it.</summary>
/// <param name="Message">What happened.</param>
/// <param name="Help">What to do.</param>
internal sealed record Doubt(string Message, string Help)
{
    public static Doubt CheckerFailed { get; } =
        new("the checker gave no verdict", "mend the checker and grade again; those marks are left empty");

    public static Doubt RefusedOnErrorStream { get; } = new(
        "the checker refused an output and wrote only to its error stream, as a crash would",
        "that counts as a wrong output; to mark it as meant, print the reason on standard output");

    public static Doubt WrongInteger { get; } =
        new("--tolerance let a wrong integer pass", "if integers have to be exact, lower it or use --checker");

    /// <summary>The values in question, where the result's message does not give them.</summary>
    public string? Instance { get; init; }

    public override string ToString() => Instance is null ? Message : $"{Message}: {Instance}";

    /// <summary>One warning for each kind of doubt, with a count and the first place.</summary>
    public static Diagnostic[] Summarise(ProgramResult[] results) =>
    [
        .. from program in results
           from result in program.Cases
           where result.Doubt is not null
           group (program.Path, Result: result) by result.Doubt!.Message into kind
           let first = kind.First()
           let others = kind.Count() > 1 ? $" (and {kind.Count() - 1} more)" : ""
           select new Diagnostic(first.Path, $"case '{first.Result.Case}'{others}: {first.Result.Doubt}")
           {
               IsWarning = true,
               Help = first.Result.Doubt!.Help,
           },
    ];
}
