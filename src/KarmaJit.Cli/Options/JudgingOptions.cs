using System.CommandLine;
using System.Text.RegularExpressions;
using KarmaJit.Cli.Parsing;
using KarmaJit.Tools.Grading;

namespace KarmaJit.Cli.Options;

/// <summary>The options that say when an output is right.</summary>
internal sealed partial class JudgingOptions(Verb verb)
{
    private readonly Option<bool> _exact =
        verb.DeclareFlag("--exact", "Compare byte for byte: line endings and the last line break count.");

    private readonly Option<bool> _trailingSpace = verb.DeclareFlag(
        "--ignore-trailing-space", "Ignore white space at the end of each line, and blank lines at the end.");

    private readonly Option<double?> _tolerance = verb.Declare(ValueOption.Create<double?>(
        "--tolerance", "X", "Let a number be off by X, or above 1 by that share of it.", text => Numbers.Share(text)));

    private readonly Option<Checker?> _checker = verb.Declare(ValueOption.Create<Checker?>(
        "--checker", "COMMAND", "Judge by 'COMMAND INPUT OUTPUT EXPECTED': status 0 passes, 1 fails.", CheckerOf));

    public bool IsExact(ParseResult arguments) => arguments.GetValue(_exact);

    public Checker? ReadChecker(ParseResult arguments) => arguments.GetValue(_checker);

    public Leniency ReadLeniency(ParseResult arguments)
    {
        var leniency = new Leniency
        {
            IgnoresTrailingSpace = arguments.GetValue(_trailingSpace),
            Tolerance = arguments.GetValue(_tolerance),
        };
        string? rival = IsExact(arguments) ? _exact.Name : ReadChecker(arguments) is null ? null : _checker.Name;
        string lenient = leniency.IgnoresTrailingSpace ? _trailingSpace.Name : _tolerance.Name;
        return rival is null || leniency == Leniency.None
            ? leniency
            : throw Usage.Error($"{lenient} and {rival} are two ways to judge an output", "drop one of them");
    }

    private static Checker CheckerOf(string command) =>
        File.Exists(command) ? new Checker([Path.GetFullPath(command)])
        : Word().Matches(command) is [_, ..] words ? new Checker([.. words.Select(word => word.Groups["word"].Value)])
        : throw new FormatException("takes a command");

    [GeneratedRegex("""'(?<word>[^']*)'|"(?<word>[^"]*)"|(?<word>\S+)""")]
    private static partial Regex Word();
}
