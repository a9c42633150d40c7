using System.Runtime.CompilerServices;
using KarmaJit.Guests;
using KarmaJit.Machines.Nabla.Assembling;
using KarmaJit.Machines.Nabla.Lifting;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.Machines.Nabla;
using KarmaJit.Runtime.Programs;
using KarmaJit.Runtime.Settings;
using KarmaJit.Sources;
using KarmaJit.Translation.Lifting;

namespace KarmaJit.Machines.Nabla;

/// <summary>The Nabla virtual machine, with its assembly language, solace.</summary>
internal sealed class NablaGuest : Guest
{
    // Recognising bytecode takes reading all of it, which loading need not do again.
    private static readonly ConditionalWeakTable<byte[], NablaImage> Recognized = [];

    public static NablaGuest Instance { get; } = new();

    public override string Name => "nabla";

    public override int RegisterCount => NablaMachine.Registers;

    public override int RegisterBytes => sizeof(long);

    public override Inspector Inspector { get; } = new NablaInspector();

    /// <summary>Both of Nabla's extensions are shared with other machines, so only the content can settle it.</summary>
    public override Claim Recognize(string path, byte[] content)
    {
        string extension = FileName.ExtensionOf(path);
        if (extension is ".krm" or ".dis" or ".tb")
        {
            return Claim.No;
        }

        if (!IsSource(content))
        {
            // Bytecode has no magic number, but a whole file of markers in their places is as good as one.
            return content is not [Marker.Constants, ..] ? Claim.No
                : IsBytecode(content) ? Claim.Certain
                : Claim.Possible;
        }

        return Opening.HasLine(path, content, ';', IsSolace) ? Claim.Certain
            : extension == ".asm" ? Claim.Possible
            : Claim.No;
    }

    public override LoadedProgram Load(string path, byte[] content, LoadOptions options)
    {
        try
        {
            return IsSource(content)
                ? Assembler.Assemble(SourceDecoder.Decode(path, content))
                : new LoadedProgram(this, ReadBytecode(content));
        }
        catch (BadImageException bad)
        {
            throw new DiagnosticException(
                [new Diagnostic(path, "malformed Nabla bytecode: " + bad.Message) { Help = bad.Help }]);
        }
    }

    public override FrontEnd CreateFrontEnd(GuestImage image, RunSettings settings) =>
        new NablaFrontEnd((NablaImage)image, settings);

    public override void Disassemble(GuestImage image, SourceMap? map, bool listing, TextWriter writer) =>
        new Disassembler((NablaImage)image, map, listing, writer).Write();

    // The zeros of a short header can pass for UTF-16, but no source starts with a backslash.
    private static bool IsSource(byte[] content) =>
        content is not ([Marker.Constants] or [Marker.Constants, 0, ..]) && SourceDecoder.IsText(content);

    private static NablaImage ReadBytecode(byte[] content) =>
        Recognized.Remove(content, out NablaImage? known) ? known : new BytecodeReader(content).Read();

    private static bool IsBytecode(byte[] content)
    {
        try
        {
            Recognized.AddOrUpdate(content, new BytecodeReader(content).Read());
            return true;
        }
        catch (BadImageException)
        {
            return false;
        }
    }

    // Karambit has a .string too, and the other directives are solace's alone.
    private static bool IsSolace(LineScanner line) => line.TryTake("<")
        ? line.TryTakeLabel() is not null
        : line.TryTake(".") && $".{line.Next}".ToLowerInvariant() is var directive
            && (directive is Syntax.Init or Syntax.Double || Syntax.Integers.Contains(directive));
}
