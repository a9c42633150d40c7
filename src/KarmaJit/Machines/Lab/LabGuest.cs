using KarmaJit.Guests;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.Machines.Lab;
using KarmaJit.Runtime.Programs;
using KarmaJit.Runtime.Settings;
using KarmaJit.Sources;
using KarmaJit.Translation.Lifting;

namespace KarmaJit.Machines.Lab;

/// <summary>The lab machine: a .bin is its image, and a .dis its listing.</summary>
internal sealed class LabGuest : Guest
{
    public static LabGuest Instance { get; } = new();

    public override string Name => "lab";

    public override int RegisterCount => LabMachine.Registers;

    public override int RegisterBytes => sizeof(uint);

    public override Inspector Inspector { get; } = new LabInspector();

    public static LabImage ImageOf(byte[] bytes) => new(bytes, new CodeScan(bytes).End);

    public override Claim Recognize(string path, byte[] content) => FileName.ExtensionOf(path) switch
    {
        ".dis" => Claim.Certain,
        ".krm" or ".a" or ".tb" => Claim.No,
        _ when Opening.IsCode(content, offset => Successor(content, offset)) => Claim.Certain,
        ".bin" => content.Length <= LabImage.MemoryBytes ? Claim.Possible : Claim.No,
        _ => Opening.HasLine(path, content, LabAssembler.Comment, IsListingLine) ? Claim.Certain : Claim.No,
    };

    public override LoadedProgram Load(string path, byte[] content, LoadOptions options)
    {
        // No text starts with a byte that is an opcode.
        string extension = FileName.ExtensionOf(path);
        if (extension == ".dis"
            || (extension != ".bin" && Instruction.At(content, 0) is not { IsValid: true }
                && SourceDecoder.IsText(content)))
        {
            return new LabAssembler(SourceDecoder.Decode(path, content)).Assemble(this);
        }

        return content.Length <= LabImage.MemoryBytes
            ? new LoadedProgram(this, ImageOf(content))
            : throw new DiagnosticException([new Diagnostic(
                path,
                $"the image is {content.Length} bytes, and the lab machine's memory only {LabImage.MemoryBytes}")]);
    }

    public override FrontEnd CreateFrontEnd(GuestImage image, RunSettings settings) => new LabFrontEnd((LabImage)image);

    public override void Disassemble(GuestImage image, SourceMap? map, bool listing, TextWriter writer) =>
        new LabDisassembler((LabImage)image, map).Write(listing, writer);

    private static uint? Successor(byte[] content, uint offset) => Instruction.At(content, offset) switch
    {
        not { IsValid: true } => null,
        { Opcode: Opcode.LoadImmediate, A: LabMachine.InstructionPointer } jump => jump.Immediate,
        { } other => offset + other.Info.Length,
    };

    private static bool IsListingLine(LineScanner line)
    {
        if (line.Next.Span is [>= '0' and <= '9', ..])
        {
            line.Take();
        }

        return line.TryTake("loadimm") || line.TryTake("out_number");
    }
}
