using System.Text;
using KarmaJit.Guests;
using KarmaJit.Sources;

namespace KarmaJit.Tests.Support;

/// <summary>Loads programs that stand in a test as text, for the machine that a file name selects.</summary>
internal sealed class SourceText(Guest guest, string fileName)
{
    public static SourceText Lab { get; } = new(KarmaJit.Machines.Lab.LabGuest.Instance, "test.dis");

    public static SourceText Karambit { get; } = new(KarmaJit.Machines.Karambit.KarambitGuest.Instance, "test.asm");

    public static SourceText Basic { get; } = new(KarmaJit.Machines.Karambit.KarambitGuest.Instance, "test.tb");

    public LoadedProgram Load(byte[] content) => guest.Load(fileName, content, new LoadOptions());

    public LoadedProgram Load(string source) => Load(Encoding.UTF8.GetBytes(source));

    public LoadedProgram LoadImage(byte[] image) => guest.Load("test.bin", image, new LoadOptions());

    public IReadOnlyList<Diagnostic> Errors(string source) =>
        Assert.Throws<DiagnosticException>(() => Load(source)).Diagnostics;

    /// <summary>The only error, as <c>line:column: message; help</c>.</summary>
    public string Error(string source)
    {
        Diagnostic error = Assert.Single(Errors(source));
        return $"{error.Line}:{error.Column}: {error.Message}; {error.Help}";
    }

    public string Disassemble(LoadedProgram program, bool listing = false)
    {
        var text = new StringWriter();
        guest.Disassemble(program.Image, program.Map, listing, text);
        return text.ToString();
    }
}
