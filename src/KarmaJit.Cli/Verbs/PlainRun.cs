using KarmaJit.Cli.Options;

namespace KarmaJit.Cli.Verbs;

/// <summary>
/// Reads <c>run FILE</c>, with or without <c>--engine</c>. Loading the full parser takes longer than running most
/// programs, so the commonest command line goes round it.
/// </summary>
internal static class PlainRun
{
    /// <returns>Null for anything else, right or wrong.</returns>
    public static RunRequest? TryParse(string[] args) => args switch
    {
        ["run", var file] => Request(file, "auto"),
        ["run", var file, "--engine", var engine] => Request(file, engine),
        ["run", "--engine", var engine, var file] => Request(file, engine),
        _ => null,
    };

    // The parser takes "/h" and "/?" for --help.
    private static RunRequest? Request(string file, string engineName) =>
        file is [not '-', ..] and not ['/', _] && EngineNames.TryParse(engineName, out Engine engine)
            ? new RunRequest(new ProgramRequest(file)) { Engine = engine }
            : null;
}
