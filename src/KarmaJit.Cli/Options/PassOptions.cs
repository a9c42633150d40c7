using System.CommandLine;
using KarmaJit.Cli.Parsing;
using KarmaJit.Translation;
using KarmaJit.Translation.Passes;

namespace KarmaJit.Cli.Options;

/// <summary>The option that switches optimisations off.</summary>
internal sealed class PassOptions(Verb verb)
{
    private readonly Option<string[]> _disabled = verb.Declare(ValueOption.CreateRepeated(
        "--disable-pass",
        "NAME",
        $"Switch an optimisation off: {string.Join(", ", Optimizer.Optional)}.",
        name => ValueOption.OneOf(name, Optimizer.Optional)));

    public TranslationOptions Read(ParseResult arguments) =>
        arguments.GetValue(_disabled) is [_, ..] passes ? new() { Disabled = passes } : new();
}
