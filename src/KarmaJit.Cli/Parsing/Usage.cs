using System.CommandLine;
using System.CommandLine.Parsing;
using KarmaJit.Runtime;
using KarmaJit.Sources;

namespace KarmaJit.Cli.Parsing;

/// <summary>What to throw when the command line is wrong.</summary>
internal static class Usage
{
    public static DiagnosticException Error(string message, string? help = null) => new(ExitStatus.Usage, DiagnosticException.Command, message, help);

    /// <summary>The likeliest cause of a parse's errors.</summary>
    public static DiagnosticException Error(ParseResult result) =>
        result.CommandResult.Command is Verb verb ? InVerb(verb, result) : WithoutVerb(result);

    private static DiagnosticException WithoutVerb(ParseResult result)
    {
        string[] verbs = [.. result.CommandResult.Command.Subcommands.Select(verb => verb.Name)];
        string all = "the verbs are " + string.Join(", ", verbs);
        return result.UnmatchedTokens is [var word, ..]
            ? Error($"'{word}' is not a verb", File.Exists(word) ? $"to run it, write 'karma run {word}'" : Spelling.Suggest(word, verbs) ?? all)
            : Error("a verb is missing", all);
    }

    private static DiagnosticException InVerb(Verb verb, ParseResult result)
    {
        string help = $"see 'karma {verb.Name} --help'";

        // The parser takes an unknown option for a file, and then complains of the real file.
        IEnumerable<string> loose = result.CommandResult.Children.OfType<ArgumentResult>().SelectMany(files => files.Tokens).Select(token => token.Value);
        if (loose.Concat(result.UnmatchedTokens).FirstOrDefault(word => word is ['-', _, ..]) is { } unknown)
        {
            return Error($"'{verb.Name}' has no option '{unknown}'", Spelling.Suggest(unknown.Split('=')[0], verb.Options.Select(option => option.Name)) ?? help);
        }

        return result.Errors[0].SymbolResult is ArgumentResult { Tokens: [], Parent: CommandResult } missing
            ? Error($"'{verb.Name}' needs {missing.Argument.Name}", help)
            : Error(result.Errors[0].Message, help);
    }
}
