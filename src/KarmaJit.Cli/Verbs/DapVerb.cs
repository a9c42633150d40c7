using System.CommandLine;
using KarmaJit.Cli.Parsing;
using KarmaJit.Cli.Shell;
using KarmaJit.Editors.Debugging;
using KarmaJit.Runtime.IO;
using KarmaJit.Tools.Debugging;

namespace KarmaJit.Cli.Verbs;

internal sealed class DapVerb() : Verb("dap", "Serve an editor as a debug adapter, on standard input and output.")
{
    public override string[] Examples => ["karma dap   # as an editor starts it"];

    public override int Execute(ParseResult arguments, Terminal terminal) =>
        DebugAdapter.Serve(terminal.Console.Input, terminal.Console.Output, words => Load(words, terminal));

    private static DebugTarget Load(string[] words, Terminal terminal)
    {
        var debug = new DebugVerb();
        ParseResult arguments = debug.Parse(words, new ParserConfiguration { ResponseFileTokenReplacer = null });

        // The streams are the editor's, and the adapter shows the warnings itself.
        var silent = new Terminal(new GuestConsole(Stream.Null, Stream.Null, Stream.Null), terminal.Variable);
        return arguments.Errors is [] ? debug.Read(arguments, silent) : throw Usage.Error(arguments);
    }
}
