using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using KarmaJit.Cli.Parsing;
using KarmaJit.Cli.Shell;
using KarmaJit.Cli.Verbs;

namespace KarmaJit.Cli;

/// <summary>The whole grammar of the command: its verbs, its help and its usage errors.</summary>
internal static class CommandLine
{
    public static int Invoke(string[] args, Terminal terminal)
    {
        ParseResult result = Parse(args switch
        {
            [] => ["--help"],
            ["help", .. var topic] => [.. topic, "--help"],
            _ => args,
        });
        if (result.Action is ParseErrorAction)
        {
            throw Usage.Error(result);
        }

        if (result is { Action: null, CommandResult.Command: Verb verb })
        {
            return verb.Execute(result, terminal);
        }

        using TextWriter output = terminal.OpenOutput();
        int status = result.Invoke(
            new InvocationConfiguration { Output = output, Error = output, EnableDefaultExceptionHandler = false });
        if (result.Action is HelpAction)
        {
            WriteExamples(result.CommandResult.Command, output);
        }

        return status;
    }

    // A file's name may start with '@', so there are no response files.
    public static ParseResult Parse(string[] args) =>
        CreateRoot().Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });

    public static Command CreateRoot() => new("karma", "Runs and compiles programs for the Karma computer.")
    {
        new HelpOption(),
        new Option<bool>("--version")
        {
            Description = "Show the version.",
            Arity = ArgumentArity.Zero,
            Action = new VersionAction(),
        },
        new RunVerb(),
        new CompileVerb(),
        new AsmVerb(),
        new DisasmVerb(),
        new DebugVerb(),
        new ProfileVerb(),
        new TestVerb(),
        new BenchVerb(),
        new LspVerb(),
        new DapVerb(),
    };

    private static void WriteExamples(Command command, TextWriter output)
    {
        output.WriteLine("Examples:");
        IEnumerable<string> examples = command is Verb verb
            ? verb.Examples
            : command.Subcommands.Cast<Verb>().Select(each => each.Examples[0]);
        foreach (string example in examples)
        {
            output.WriteLine("  " + example);
        }
    }

    private sealed class VersionAction : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            Version version = typeof(CommandLine).Assembly.GetName().Version!;
            parseResult.InvocationConfiguration.Output.WriteLine("karma " + version.ToString(3));
            return 0;
        }
    }
}
