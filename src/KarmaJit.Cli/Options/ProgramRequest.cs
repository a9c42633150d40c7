using KarmaJit.Cli.Parsing;
using KarmaJit.Cli.Shell;
using KarmaJit.Guests;
using KarmaJit.Machines;
using KarmaJit.Runtime.Machines.Karma;
using KarmaJit.Runtime.Settings;
using KarmaJit.Sources;

namespace KarmaJit.Cli.Options;

/// <summary>A program that the command line names.</summary>
internal sealed record ProgramRequest(string Path)
{
    public LoadOptions Options { get; init; } = new();

    /// <summary>Adds what the environment says about reading programs.</summary>
    public static LoadOptions WithEnvironment(LoadOptions options, Terminal terminal) =>
        terminal.Variable("KARMA_DIALECT") switch
        {
            null => options,
            { } name when Dialect.Named(name) is not null => options with { DefaultDialect = name },
            { } name => throw Usage.Error($"KARMA_DIALECT is '{name}'", "set it to early, classic or framed"),
        };

    /// <summary>Reads the program and shows its warnings.</summary>
    /// <param name="terminal">Where <c>-</c> is read from and warnings go.</param>
    /// <param name="settings">The settings that it will run under, which must suit its machine.</param>
    public LoadedProgram Load(Terminal terminal, RunSettings? settings = null)
    {
        LoadOptions options = WithEnvironment(Options, terminal);
        LoadedProgram program = Path == "-"
            ? ProgramLoader.Load("<stdin>", terminal.Console.Input, options)
            : ProgramLoader.Load(Path, options);
        if (program.Warnings.Length > 0)
        {
            terminal.Report(program.Warnings);
        }

        if (settings is { Presets.Length: > 0 })
        {
            Presets.Check(settings.Presets, program.Guest);
        }

        return program;
    }

    /// <summary>Opens an output file, which must be none of the program's own.</summary>
    public OutputFile OpenOutput(string path, LoadedProgram program, Terminal terminal) =>
        new(path, terminal.Console, FilesOf(program));

    public string[] FilesOf(LoadedProgram program) => [Path, .. program.Sources.Select(source => source.Path)];
}
