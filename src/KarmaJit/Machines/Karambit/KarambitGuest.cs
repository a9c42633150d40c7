using KarmaJit.Guests;
using KarmaJit.Machines.Karambit.Basic;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.Machines.Karambit;
using KarmaJit.Runtime.Programs;
using KarmaJit.Runtime.Settings;
using KarmaJit.Sources;
using KarmaJit.Translation.Lifting;

namespace KarmaJit.Machines.Karambit;

/// <summary>Karambit: a .tb is BASIC, an .asm assembly and a .bin an image.</summary>
internal sealed class KarambitGuest : Guest
{
    private const uint Origin = KarambitImage.DefaultOrigin;
    private const uint MaxImageBytes = KarambitImage.MemoryBytes - Origin;

    public static KarambitGuest Instance { get; } = new();

    public override string Name => "karambit";

    public override int RegisterCount => KarambitMachine.Registers;

    public override int RegisterBytes => sizeof(byte);

    public override Inspector Inspector { get; } = new KarambitInspector();

    public static KarambitImage ImageOf(uint origin, byte[] bytes, uint entry) =>
        new(origin, bytes, entry, new CodeScan(origin, bytes, entry).End);

    public override Claim Recognize(string path, byte[] content) => FileName.ExtensionOf(path) switch
    {
        ".tb" => Claim.Certain,
        ".krm" or ".a" or ".dis" => Claim.No,
        ".asm" => IsAssembly(path, content) ? Claim.Certain : Claim.Possible,
        _ when IsImage(content) => Claim.Certain,
        ".bin" => content.Length <= MaxImageBytes ? Claim.Possible : Claim.No,
        _ => IsAssembly(path, content) || IsBasic(path, content) ? Claim.Certain : Claim.No,
    };

    public override LoadedProgram Load(string path, byte[] content, LoadOptions options) =>
        FileName.ExtensionOf(path) switch
        {
            ".tb" => Compile(path, content),
            ".asm" => Assemble(path, content),
            ".bin" => LoadImage(path, content),
            _ when IsImage(content) || !SourceDecoder.IsText(content) => LoadImage(path, content),
            _ => IsBasic(path, content) ? Compile(path, content) : Assemble(path, content),
        };

    public override FrontEnd CreateFrontEnd(GuestImage image, RunSettings settings) =>
        new KarambitFrontEnd((KarambitImage)image, settings);

    public override void Disassemble(GuestImage image, SourceMap? map, bool listing, TextWriter writer) =>
        new KarambitDisassembler((KarambitImage)image, map).Write(listing, writer);

    // Several opcodes are printable, but no text has the bytes that name registers, or a jump's way to more
    // instructions.
    private static bool IsImage(byte[] content) => Opening.IsCode(content, offset =>
        Instruction.At(content, offset) switch
        {
            not { IsValid: true } or { Opcode: Opcode.Sys, A: > (byte)Syscall.Key } => null,
            { Opcode: Opcode.Jmp or Opcode.Jz or Opcode.Jnz } jump when jump.Target - Origin >= content.Length => null,
            { Opcode: Opcode.Jmp } jump => jump.Target - Origin,
            { Opcode: Opcode.OriginalHlt } when offset == 0 && content.Length > 1 => null,
            { } other => offset + other.Info.Length,
        });

    // The words that no other machine's assembly has.
    private static bool IsAssembly(string path, byte[] content) =>
        Opening.HasLine(path, content, KarambitAssembler.Comment, line =>
            Array.Exists(["LDI", "LDM", "STM", "SYS", "HLT", "JZ", "JNZ", ".org", ".byte", ".word"], line.TryTake));

    private static bool IsBasic(string path, byte[] content) =>
        Opening.HasLine(path, content, BasicCompiler.Comment, line =>
            Array.Exists(["LET", "PRINT", "PRINTC", "PLOT", "GOTO", "RENDER"], line.TryTake));

    private LoadedProgram Compile(string path, byte[] content) =>
        new BasicCompiler(SourceDecoder.Decode(path, content)).Compile(this);

    private LoadedProgram Assemble(string path, byte[] content) =>
        new KarambitAssembler(SourceDecoder.Decode(path, content)).Assemble(this);

    private LoadedProgram LoadImage(string path, byte[] content) => content.Length <= MaxImageBytes
        ? new LoadedProgram(this, ImageOf(Origin, content, Origin))
        : throw new DiagnosticException([new Diagnostic(
            path, $"the image is {content.Length} bytes, and Karambit's memory from 0x0200 up only {MaxImageBytes}")]);
}
