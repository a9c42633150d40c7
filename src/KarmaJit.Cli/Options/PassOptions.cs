using System.CommandLine;
using KarmaJit.Cli.Parsing;
using KarmaJit.Translation;

namespace KarmaJit.Cli.Options;

/// <summary>The option that switches optimisations off.</summary>
internal sealed class PassOptions(Verb verb)
{
    private readonly Option<string[]> _disabled = verb.Declare(ValueOption.CreateRepeated(
        "--disable-pass",
        "NAME",
        $"Switch an optimisation off: {string.Join(", ", TranslationOptions.PassNames)}.",
        name => ValueOption.OneOf(name, TranslationOptions.PassNames)));

    public TranslationOptions Read(ParseResult arguments) =>
        (arguments.GetValue(_disabled) ?? []).Aggregate(
            new TranslationOptions(), (options, pass) => options.Without(pass));
}
