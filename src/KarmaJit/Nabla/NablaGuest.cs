using KarmaJit.Guests;
using KarmaJit.Nabla.Assembling;
using KarmaJit.Runtime.Nabla;
using KarmaJit.Runtime.Programs;
using KarmaJit.Sources;

namespace KarmaJit.Nabla;

/// <summary>The Nabla virtual machine, with its assembly language, solace.</summary>
internal sealed class NablaGuest : Guest
{
    public static NablaGuest Instance { get; } = new();

    public override string Name => "nabla";

    public override int RegisterCount => NablaMachine.Registers;

    public override int RegisterBytes => sizeof(long);

    /// <summary>Both of Nabla's extensions are shared with other machines, so only the content can settle it.</summary>
    public override Claim Recognize(string path, byte[] content)
    {
        if (path.EndsWith(".krm", StringComparison.OrdinalIgnoreCase))
        {
            return Claim.No;
        }

        if (!IsSource(content))
        {
            // Bytecode has no magic number, but a whole file of markers in their places is as good as one.
            return content is not [Marker.Constants, ..] ? Claim.No : IsBytecode(content) ? Claim.Certain : Claim.Possible;
        }

        return HasSolaceLine(path, content) ? Claim.Certain : path.EndsWith(".asm", StringComparison.OrdinalIgnoreCase) ? Claim.Possible : Claim.No;
    }

    public override LoadedProgram Load(string path, byte[] content, LoadOptions options)
    {
        try
        {
            return IsSource(content) ? Assembler.Assemble(SourceDecoder.Decode(path, content)) : new LoadedProgram(this, new BytecodeReader(content).Read());
        }
        catch (BadImageException bad)
        {
            throw new DiagnosticException([new Diagnostic(path, "malformed Nabla bytecode: " + bad.Message) { Help = bad.Help }]);
        }
    }

    public override void Disassemble(GuestImage image, SourceMap? map, bool listing, TextWriter writer) =>
        new Disassembler((NablaImage)image, map, listing, writer).Write();

    // The zeros of a short header can pass for UTF-16, but no source starts with a backslash.
    private static bool IsSource(byte[] content) => content is not ([Marker.Constants] or [Marker.Constants, 0, ..]) && SourceDecoder.IsText(content);

    private static bool IsBytecode(byte[] content)
    {
        try
        {
            new BytecodeReader(content).Read();
            return true;
        }
        catch (BadImageException)
        {
            return false;
        }
    }

    private static bool HasSolaceLine(string path, byte[] content)
    {
        try
        {
            SourceFile file = SourceDecoder.Decode(path, content);
            for (int line = 1; line <= file.Lines.Length; line++)
            {
                Token first = Syntax.WithoutComment(file.Line(line)).FirstWord(out _);
                if (Syntax.Is(first, Syntax.Init) || first.Span is ['<', _, .., ':'])
                {
                    return true;
                }
            }
        }
        catch (DiagnosticException)
        {
            // Whichever machine is chosen will report the limit that the file passes.
        }

        return false;
    }
}
