using System.Text;
using KarmaJit.Guests;
using KarmaJit.Machines.Karma;
using KarmaJit.Runtime.Machines.Karma;
using KarmaJit.Sources;

namespace KarmaJit.Tests.Support;

/// <summary>Assembles Karma programs that stand in a test as text.</summary>
internal static class KarmaSource
{
    public static LoadedProgram Load(byte[] content, string dialect = null) =>
        KarmaGuest.Instance.Load("test.krm", content, new LoadOptions { Dialect = dialect });

    public static LoadedProgram Load(string source, string dialect = null) =>
        Load(Encoding.UTF8.GetBytes(source), dialect);

    /// <summary>A program that starts at its first instruction, and in which <c>|</c> ends a line.</summary>
    public static LoadedProgram Brief(string source, string dialect = null) =>
        Load(source.Replace('|', '\n') + "\nend 0", dialect);

    public static KarmaImage Image(string source, string dialect = null) => (KarmaImage)Load(source, dialect).Image;

    public static IReadOnlyList<Diagnostic> Errors(byte[] content, string dialect = null) =>
        Assert.Throws<DiagnosticException>(() => Load(content, dialect)).Diagnostics;

    public static IReadOnlyList<Diagnostic> Errors(string source, string dialect = null) =>
        Errors(Encoding.UTF8.GetBytes(source), dialect);

    /// <summary>The paths of the conformance sources, each in the folder of its dialect.</summary>
    public static IEnumerable<string> ConformanceCases() =>
        from dialect in new[] { "early", "classic", "framed" }
        from path in Directory.GetFiles(Checkout.PathOf("tests", "conformance", dialect), "*.krm").Order()
        select path;

    public static string DialectOf(string conformanceCase) => Path.GetFileName(Path.GetDirectoryName(conformanceCase));
}
