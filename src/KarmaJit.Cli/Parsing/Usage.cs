using System.CommandLine;
using System.CommandLine.Parsing;
using KarmaJit.Runtime;
using KarmaJit.Sources;

namespace KarmaJit.Cli.Parsing;

/// <summary>What to throw when the command line is wrong.</summary>
internal static class Usage
{
    public static DiagnosticException Error(string message, string? help = null) =>
        new(ExitStatus.Usage, DiagnosticException.Command, message, help);

    /// <summary>The likeliest cause of a parse's errors.</summary>
    public static DiagnosticException Error(ParseResult result) =>
        result.CommandResult.Command is Verb verb ? InVerb(verb, result) : WithoutVerb(result);

    /// <summary>The parser takes an unknown option for a file, which only one after <c>--</c> is.</summary>
    public static void RefuseUnknownOptions(ParseResult result)
    {
        if (UnknownOption(result) is { } refusal)
        {
            throw refusal;
        }
    }

    private static DiagnosticException WithoutVerb(ParseResult result)
    {
        string[] verbs = [.. result.CommandResult.Command.Subcommands.Select(verb => verb.Name)];
        string all = "the verbs are " + string.Join(", ", verbs);
        return result.UnmatchedTokens is [var word, ..]
            ? Error(
                $"'{word}' is not a verb",
                File.Exists(word) ? $"to run it, write 'karma run {word}'" : Spelling.Suggest(word, verbs) ?? all)
            : Error("a verb is missing", all);
    }

    private static DiagnosticException InVerb(Verb verb, ParseResult result) => UnknownOption(result) ?? Error(
        result.Errors[0].SymbolResult is ArgumentResult { Tokens: [], Parent: CommandResult } missing
            ? $"'{verb.Name}' needs {missing.Argument.Name}"
            : result.Errors[0].Message,
        SeeHelp(verb));

    private static DiagnosticException? UnknownOption(ParseResult result)
    {
        Command verb = result.CommandResult.Command;
        string[] loose =
        [
            .. result.CommandResult.Children.OfType<ArgumentResult>()
                .SelectMany(files => files.Tokens).Select(token => token.Value),
            .. result.UnmatchedTokens,
        ];
        string? unknown = result.Tokens.TakeWhile(token => token.Type != TokenType.DoubleDash)
            .Where(token => token.Type == TokenType.Argument).Select(token => token.Value)
            .FirstOrDefault(word => word is ['-', _, ..] && loose.Contains(word));
        return unknown is null ? null : Error(
            $"'{verb.Name}' has no option '{unknown}'",
            File.Exists(unknown)
                ? "to name this file, put the options first, then '--', then the files"
                : Spelling.Suggest(unknown.Split('=')[0], verb.Options.Select(option => option.Name)) ?? SeeHelp(verb));
    }

    private static string SeeHelp(Command verb) => $"see 'karma {verb.Name} --help'";
}
