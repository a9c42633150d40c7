using System.CommandLine;
using KarmaJit.Cli.Options;
using KarmaJit.Cli.Parsing;
using KarmaJit.Cli.Shell;
using KarmaJit.Guests;
using KarmaJit.Sources;
using KarmaJit.Tools.Listings;

namespace KarmaJit.Cli.Verbs;

internal sealed class DisasmVerb : Verb
{
    private readonly ProgramOptions _program;
    private readonly Option<string?> _output;
    private readonly View[] _views;

    public DisasmVerb()
        : base("disasm", "Show a program as source that assembles back to the same image, or as the translator sees it.")
    {
        _program = new ProgramOptions(this);
        _output = DeclarePath("--output", "Write here instead of to standard output.", "-o");
        _views =
        [
            new(DeclareFlag("--listing", "Add addresses and raw contents."), (program, writer) => WriteSource(program, writer, listing: true)),
            new(DeclareFlag("--cfg", "Show the basic blocks, as Graphviz DOT."), (program, writer) => new TranslationListing(program, writer).WriteControlFlow()),
            new(DeclareFlag("--ir", "Show the optimised IR of each region."), (program, writer) => new TranslationListing(program, writer).WriteIr()),
            new(DeclareFlag("--il", "Show the IL of each region."), (program, writer) => new TranslationListing(program, writer).WriteIl()),
        ];
    }

    public override string[] Examples => ["karma disasm hello.a", "karma disasm hello.krm --listing", "karma disasm hello.krm --cfg | dot -Tsvg > hello.svg"];

    public override int Execute(ParseResult arguments, Terminal terminal)
    {
        Action<LoadedProgram, TextWriter> write = Array.FindAll(_views, view => arguments.GetValue(view.Flag)) switch
        {
            [] => (program, writer) => WriteSource(program, writer, listing: false),
            [var view] => view.Write,
            [var one, var other, ..] => throw Usage.Error($"{one.Flag.Name} and {other.Flag.Name} are different views", "ask for one at a time"),
        };
        ProgramRequest request = _program.Read(arguments);
        LoadedProgram program = request.Load(terminal);
        using OutputFile output = request.OpenOutput(arguments.GetValue(_output) ?? "-", program, terminal);
        var text = new MemoryStream();
        using (TextWriter writer = Terminal.OpenWriter(text))
        {
            write(program, writer);
        }

        output.Write(text.ToArray());
        return 0;
    }

    private static void WriteSource(LoadedProgram program, TextWriter writer, bool listing) =>
        program.Guest.Disassemble(program.Image, program.Map, listing, writer);

    private sealed record View(Option<bool> Flag, Action<LoadedProgram, TextWriter> Write);
}
