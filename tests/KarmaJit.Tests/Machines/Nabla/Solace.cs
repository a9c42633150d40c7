using System.Text;
using KarmaJit.Guests;
using KarmaJit.Machines.Nabla;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.Programs;
using KarmaJit.Sources;
using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Machines.Nabla;

/// <summary>Assembles Nabla programs that stand in a test as text.</summary>
internal static class Solace
{
    public static string[] RecordedCases =>
        [.. Directory.GetFiles(Checkout.PathOf("tests", "conformance", "nabla"), "*.asm")
            .Select(Path.GetFileNameWithoutExtension).Order()];

    public static string Recorded(string file) => Checkout.PathOf("tests", "conformance", "nabla", file);

    /// <summary>A program whose main function, on line 3 and on, is the given lines. " | " parts lines too.</summary>
    public static string InMain(string body, string after = "") =>
        $".init main\n<main:\n{body}\n>\n{after}".Replace(" | ", "\n", StringComparison.Ordinal);

    public static LoadedProgram Load(byte[] content) =>
        NablaGuest.Instance.Load("test.asm", content, new LoadOptions());

    public static LoadedProgram Load(string source) => Load(Encoding.UTF8.GetBytes(source));

    public static byte[] Bytecode(string source) => Load(source).Image.ToFile();

    public static IReadOnlyList<Diagnostic> Errors(byte[] content) =>
        Assert.Throws<DiagnosticException>(() => Load(content)).Diagnostics;

    public static IReadOnlyList<Diagnostic> Errors(string source) => Errors(Encoding.UTF8.GetBytes(source));

    public static string Disassemble(GuestImage image, SourceMap map = null, bool listing = false)
    {
        var text = new StringWriter();
        NablaGuest.Instance.Disassemble(image, map, listing, text);
        return text.ToString();
    }
}
