using System.CommandLine;
using KarmaJit.Cli.Options;
using KarmaJit.Cli.Parsing;
using KarmaJit.Cli.Shell;
using KarmaJit.Guests;
using KarmaJit.Runtime.Programs;
using KarmaJit.Sources;

namespace KarmaJit.Cli.Verbs;

internal sealed class AsmVerb : Verb
{
    private readonly ProgramOptions _program;
    private readonly Option<string?> _output;
    private readonly Option<bool> _symbols;

    public AsmVerb()
        : base("asm", "Assemble a source into an image.")
    {
        _program = new ProgramOptions(this);
        _output = DeclarePath(
            "--output", "The image to write; '-' is standard output. An .asm, .krm or .dis gets assembly text.", "-o");
        _output.Required = true;
        _symbols = DeclareFlag("--symbols", "Also write the labels and lines to OUT.sym, where every verb finds them.");
    }

    public override string[] Examples =>
    [
        "karma asm hello.krm -o hello.a",
        "karma asm main.krm --dialect framed -I lib -o main.a --symbols",
        "karma asm homework.krm --portable -o homework.a",
    ];

    public override int Execute(ParseResult arguments, Terminal terminal)
    {
        ProgramRequest request = _program.Read(arguments);
        LoadedProgram program = request.Load(terminal);
        string path = arguments.GetValue(_output)!;
        bool isText = FileName.ExtensionOf(path) is ".asm" or ".krm" or ".dis";
        if (FileName.ExtensionOf(path) == ".tb")
        {
            throw Usage.Error("a .tb file is BASIC, which 'asm' cannot write", "name a .bin or an .asm");
        }

        byte[] content = isText ? TextOf(program) : FileOf(program, request.Path);
        using var files = new OutputSet(terminal.Console, request.FilesOf(program));
        bool hasRoom = files.Add(path).IsOrdinary && !isText;
        if (arguments.GetValue(_symbols) && (!hasRoom || program.Map is null))
        {
            throw hasRoom
                ? Usage.Error("symbols come from a source, and this is an image", "assemble the source")
                : Usage.Error("symbols go beside an image in a file", "name one with -o, or drop --symbols");
        }

        // Symbols that were left as they were would be refused.
        if (hasRoom && program.Map is not null && (arguments.GetValue(_symbols) || SymbolFile.Beside(path) is not null))
        {
            files.Add(SymbolFile.PathFor(path));
            files.Write([content, SymbolFile.Write(program, content, SymbolFile.PathFor(path))]);
        }
        else
        {
            files.Write([content]);
        }

        return 0;
    }

    private static byte[] TextOf(LoadedProgram program)
    {
        var text = new MemoryStream();
        using (TextWriter writer = Terminal.OpenWriter(text))
        {
            program.Guest.Disassemble(program.Image, program.Map, listing: false, writer);
        }

        return text.ToArray();
    }

    private static byte[] FileOf(LoadedProgram program, string path)
    {
        try
        {
            return program.Image.ToFile();
        }
        catch (BadImageException unfit)
        {
            throw new DiagnosticException([new Diagnostic(path, unfit.Message) { Help = unfit.Help }]);
        }
    }
}
