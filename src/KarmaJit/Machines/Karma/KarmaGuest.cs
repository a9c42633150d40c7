using KarmaJit.Guests;
using KarmaJit.Machines.Karma.Assembling;
using KarmaJit.Machines.Karma.Disassembling;
using KarmaJit.Machines.Karma.Lifting;
using KarmaJit.Runtime;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.Machines.Karma;
using KarmaJit.Runtime.Programs;
using KarmaJit.Runtime.Settings;
using KarmaJit.Sources;
using KarmaJit.Translation.Lifting;

namespace KarmaJit.Machines.Karma;

/// <summary>The Karma computer, in its three dialects.</summary>
internal sealed class KarmaGuest : Guest
{
    public static KarmaGuest Instance { get; } = new();

    public override string Name => "karma";

    public override int RegisterCount => KarmaMachine.Registers;

    public override int RegisterBytes => sizeof(uint);

    public override Inspector Inspector { get; } = new KarmaInspector();

    public override Claim Recognize(string path, byte[] content) =>
        IsImage(content) || path.EndsWith(".krm", StringComparison.OrdinalIgnoreCase) ? Claim.Certain
        : !SourceDecoder.IsText(content) ? Claim.No
        : FileName.ExtensionOf(path) is not (".tb" or ".dis" or ".bin") && Opening.HasLine(path, content, '#', IsKarma)
        ? Claim.Certain
        : Claim.Possible;

    public override LoadedProgram Load(string path, byte[] content, LoadOptions options)
    {
        Dialect? chosen = DialectNamed(options.Dialect, path);
        Dialect? fallback = DialectNamed(options.DefaultDialect, path);
        return IsImage(content) || !SourceDecoder.IsText(content)
            ? ImageLoader.Load(path, content, chosen, fallback)
            : Assembler.Assemble(new ProgramFiles(path, content, options), chosen, fallback);
    }

    public override FrontEnd CreateFrontEnd(GuestImage image, RunSettings settings) =>
        new KarmaFrontEnd((KarmaImage)image, settings);

    public override void Disassemble(GuestImage image, SourceMap? map, bool listing, TextWriter writer) =>
        new Disassembler((KarmaImage)image, map, listing, writer).Write();

    private static bool IsImage(byte[] content) => ImageLoader.HasMagic(content) || Ancestor.HasMagic(content);

    // Instructions that no other machine's assembly has.
    private static bool IsKarma(LineScanner line) => line.TryTake("calli")
        || (Array.Exists(["syscall", "halt", "lc", "loadr", "storer"], line.TryTake)
            && Syntax.RegisterNamed(line.Next.Span) >= 0);

    private static Dialect? DialectNamed(string? name, string path) => string.IsNullOrEmpty(name)
        ? null
        : Dialect.Named(name) ?? throw new DiagnosticException(
            [new Diagnostic(path, $"Karma has no dialect {Characters.Quote(name)}") { Help = SourceDialect.Choices }],
            ExitStatus.Usage);
}
