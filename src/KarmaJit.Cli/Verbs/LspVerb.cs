using System.CommandLine;
using KarmaJit.Cli.Options;
using KarmaJit.Cli.Parsing;
using KarmaJit.Cli.Shell;
using KarmaJit.Editors.Language;

namespace KarmaJit.Cli.Verbs;

internal sealed class LspVerb : Verb
{
    private readonly LoadingOptions _loading;

    public LspVerb()
        : base("lsp", "Serve an editor as a language server, on standard input and output.")
    {
        _loading = new LoadingOptions(this);
        DeclareFlag("--stdio", "Changes nothing. Some editors pass it to every server.");
    }

    public override string[] Examples => ["karma lsp   # as an editor starts it", "karma lsp --dialect framed"];

    public override int Execute(ParseResult arguments, Terminal terminal) => LanguageServer.Serve(
        terminal.Console.Input,
        terminal.Console.Output,
        ProgramRequest.WithEnvironment(_loading.Read(arguments), terminal));
}
