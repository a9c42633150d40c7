using System.CommandLine;
using KarmaJit.Cli.Parsing;
using KarmaJit.Guests;
using KarmaJit.Machines;

namespace KarmaJit.Cli.Options;

/// <summary>The options that say how to read a program.</summary>
internal sealed class LoadingOptions(Verb verb)
{
    private readonly Option<string?> _machine = verb.Declare(
        ValueOption.CreateChoice(
            "--machine", "The machine, where the file's extension and content do not settle it.", GuestRegistry.Names));

    private readonly Option<string?> _dialect = verb.Declare(
        ValueOption.CreateChoice(
            "--dialect",
            "Karma's dialect, whatever the file suggests. KARMA_DIALECT settles only what the file does not.",
            ["early", "classic", "framed"]));

    private readonly Option<string[]> _includes = verb.Declare(
        ValueOption.CreateRepeated("-I", "DIR", "Also look here for included files.", ValueOption.Folder));

    private readonly Option<bool> _portable =
        verb.DeclareFlag("--portable", "Refuse a Karma source that the original assembler would.");

    private readonly Option<bool> _assembly =
        verb.DeclareFlag("--assembly", "Speak in the lines of the assembly, even where '.loc' names others.");

    public LoadOptions Read(ParseResult arguments) => new()
    {
        Machine = arguments.GetValue(_machine),
        Dialect = arguments.GetValue(_dialect),
        IsPortable = arguments.GetValue(_portable),
        IgnoresOrigins = arguments.GetValue(_assembly),
        IncludeFolders = arguments.GetValue(_includes) is { Length: > 0 } folders ? folders : [],
    };
}
