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

    public AsmVerb()
        : base("asm", "Assemble a source into an image.")
    {
        _program = new ProgramOptions(this);
        _output = DeclarePath(
            "--output", "The image to write; '-' is standard output. An .asm, .krm or .dis gets assembly text.", "-o");
        _output.Required = true;
    }

    public override string[] Examples =>
        ["karma asm hello.krm -o hello.a", "karma asm main.krm --dialect framed -I lib -o main.a"];

    public override int Execute(ParseResult arguments, Terminal terminal)
    {
        ProgramRequest request = _program.Read(arguments);
        LoadedProgram program = request.Load(terminal);
        string path = arguments.GetValue(_output)!;
        byte[] content = FileName.ExtensionOf(path) switch
        {
            ".asm" or ".krm" or ".dis" => TextOf(program),
            ".tb" => throw Usage.Error("a .tb file is BASIC, which 'asm' cannot write", "name a .bin or an .asm"),
            _ => FileOf(program, request.Path),
        };
        using OutputFile output = request.OpenOutput(path, program, terminal);
        output.Write(content);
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
