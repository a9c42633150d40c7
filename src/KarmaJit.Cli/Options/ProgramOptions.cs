using System.CommandLine;
using KarmaJit.Cli.Parsing;

namespace KarmaJit.Cli.Options;

/// <summary>The FILE of a verb that takes one program, and the options that say how to read it.</summary>
internal sealed class ProgramOptions
{
    private readonly Argument<string> _file = new("FILE") { Description = "A source or an image; '-' is standard input." };
    private readonly LoadingOptions _loading;

    public ProgramOptions(Verb verb)
    {
        _file.Validators.Add(RefuseOptions);
        verb.Add(_file);
        _loading = new LoadingOptions(verb);
    }

    /// <summary>The parser takes any unknown option for a file.</summary>
    public static void RefuseOptions(System.CommandLine.Parsing.ArgumentResult files)
    {
        if (files.Tokens.FirstOrDefault(token => token.Value is ['-', _, ..]) is { } option)
        {
            files.AddError($"there is no option '{option.Value}'");
        }
    }

    public ProgramRequest Read(ParseResult arguments) => new(arguments.GetRequiredValue(_file)) { Options = _loading.Read(arguments) };
}
