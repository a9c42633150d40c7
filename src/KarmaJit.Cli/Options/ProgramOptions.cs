using System.CommandLine;
using KarmaJit.Cli.Parsing;

namespace KarmaJit.Cli.Options;

/// <summary>The FILE of a verb that takes one program, and the options that say how to read it.</summary>
internal sealed class ProgramOptions
{
    private readonly Argument<string> _file =
        new("FILE") { Description = "A source or an image; '-' is standard input." };
    private readonly LoadingOptions _loading;

    public ProgramOptions(Verb verb)
    {
        verb.Add(_file);
        _loading = new LoadingOptions(verb);
    }

    public ProgramRequest Read(ParseResult arguments)
    {
        Usage.RefuseUnknownOptions(arguments);
        return new(arguments.GetRequiredValue(_file)) { Options = _loading.Read(arguments) };
    }
}
