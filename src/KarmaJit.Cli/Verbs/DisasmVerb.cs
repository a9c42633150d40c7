using System.CommandLine;
using KarmaJit.Cli.Options;
using KarmaJit.Files;
using KarmaJit.Guests;

namespace KarmaJit.Cli.Verbs;

internal sealed class DisasmVerb : Verb
{
    private readonly ProgramOptions _program;
    private readonly Option<string?> _output;
    private readonly Option<bool> _listing;

    public DisasmVerb()
        : base("disasm", "Show a program as source that assembles back to the same image.")
    {
        _program = new ProgramOptions(this);
        _output = DeclarePath("--output", "Write here instead of to standard output.", "-o");
        _listing = DeclareFlag("--listing", "Add addresses and raw contents.");
    }

    public override string[] Examples => ["karma disasm hello.a", "karma disasm hello.krm --listing"];

    public override int Execute(ParseResult arguments, Terminal terminal)
    {
        ProgramRequest request = _program.Read(arguments);
        LoadedProgram program = request.Load(terminal);
        using OutputFile output = request.OpenOutput(arguments.GetValue(_output) ?? "-", program, terminal);
        var text = new MemoryStream();
        using (TextWriter writer = Terminal.OpenWriter(text))
        {
            program.Guest.Disassemble(program.Image, program.Map, arguments.GetValue(_listing), writer);
        }

        output.Write(text.ToArray());
        return 0;
    }
}
