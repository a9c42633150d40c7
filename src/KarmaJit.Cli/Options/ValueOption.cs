using System.CommandLine;
using System.CommandLine.Parsing;

namespace KarmaJit.Cli.Options;

/// <summary>
/// Makes options from functions that read one value. Such a function refuses with a <see cref="FormatException"/> whose
/// message goes on from the option's name: "takes a whole number".
/// </summary>
internal static class ValueOption
{
    public static Option<T> Create<T>(string name, string valueName, string description, Func<string, T> parse) =>
        new(name)
        {
            Description = description,
            HelpName = valueName,
            Arity = ArgumentArity.ExactlyOne,
            CustomParser = result => Parse(name, result, result.Tokens[0], parse),
        };

    /// <summary>An option that may be given many times, with one value each time.</summary>
    public static Option<T[]> CreateRepeated<T>(
        string name, string valueName, string description, Func<string, T> parse) => new(name)
        {
            Description = description + " May be repeated.",
            HelpName = valueName,
            Arity = ArgumentArity.OneOrMore,
            CustomParser = result => [.. result.Tokens.Select(token => Parse(name, result, token, parse))],
        };

    public static Option<string?> CreateChoice(string name, string description, string[] choices) =>
        Create<string?>(name, string.Join('|', choices), description, text => OneOf(text, choices));

    public static string OneOf(string text, IReadOnlyCollection<string> choices) =>
        choices.Contains(text) ? text : throw new FormatException("takes one of " + string.Join(", ", choices));

    public static string Folder(string text) =>
        Directory.Exists(text) ? text : throw new FormatException("takes a folder that exists");

    private static T Parse<T>(string name, ArgumentResult result, Token token, Func<string, T> parse)
    {
        try
        {
            return parse(token.Value);
        }
        catch (FormatException refusal)
        {
            result.AddError($"{name} {refusal.Message}, not '{token.Value}'");
            return default!;
        }
    }
}
