using System.Text;
using CsCheck;
using KarmaJit.Guests;
using KarmaJit.Machines;
using KarmaJit.Sources;
using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Machines;

/// <summary>Lab and Karambit files have no header, and share their extensions with other machines.</summary>
public class HeaderlessFileTests
{
    private static readonly string[] Samples =
        [.. new[] { "lab", "karambit" }.SelectMany(
            machine => Directory.GetFiles(Checkout.PathOf("samples", machine)).Order())];

    [Fact]
    public void Every_sample_is_recognised_as_source_and_as_image_under_any_name()
    {
        Assert.NotEmpty(Samples);
        foreach (string path in Samples)
        {
            LoadedProgram program = ProgramLoader.Load(path, new LoadOptions());
            byte[] image = program.Image.ToFile();
            Assert.Equal(Path.GetFileName(Path.GetDirectoryName(path)), program.Guest.Name);
            foreach ((string name, byte[] content) in new[]
            {
                ("a.txt", File.ReadAllBytes(path)),
                ("A.BIN", image),
                ("<stdin>", image),
            })
            {
                LoadedProgram again = ProgramLoader.Load(name, content, new LoadOptions());
                Assert.Same(program.Guest, again.Guest);
                Assert.Equal(image, again.Image.ToFile());
            }
        }
    }

    [Theory]
    [InlineData("karambit")]
    [InlineData("nabla")]
    public void Conformance_sources_and_images_go_to_their_own_machine(string machine) => Assert.All(
        Directory.GetFiles(Checkout.PathOf("tests", "conformance", machine))
            .Where(path => Path.GetExtension(path) is ".asm" or ".bin" or ".tb"),
        path => Assert.Equal(machine, GuestRegistry.Infer(path, File.ReadAllBytes(path)).Name));

    [Theory]
    [InlineData("a.bin", "")]
    [InlineData("a.bin", "\0\0\0\0")]
    [InlineData("a.bin", "\a\0\0\0")]
    [InlineData("a.asm", "top: JMP top")]
    public void A_file_that_settles_nothing_gets_a_request_for_the_option(string name, string content)
    {
        DiagnosticException refusal =
            Assert.Throws<DiagnosticException>(() => GuestRegistry.Infer(name, Encoding.ASCII.GetBytes(content)));
        Assert.Equal(64, refusal.Status);
        Assert.Contains("--machine karambit", refusal.Diagnostics[0].Help, StringComparison.Ordinal);
    }

    [Fact]
    public void A_source_gives_the_same_image_however_it_was_saved()
    {
        foreach (string path in Samples)
        {
            string text = File.ReadAllText(path)
                .Replace("\n", "\r\n", StringComparison.Ordinal).Replace("  ", "\t\u00a0", StringComparison.Ordinal);
            text = path.EndsWith(".tb", StringComparison.Ordinal)
                ? text.Replace(".\t\u00a0", ".  ", StringComparison.Ordinal)
                : text;
            foreach (Encoding encoding in new[] { Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode })
            {
                Assert.Equal(
                    ProgramLoader.Load(path, new LoadOptions()).Image.Pack(),
                    ProgramLoader.Load(path, [.. encoding.Preamble, .. encoding.GetBytes(text.TrimEnd())], new())
                        .Image.Pack());
            }
        }
    }

    [Fact]
    public void A_damaged_file_gets_a_diagnostic_or_disassembles_to_the_same_program()
    {
        Gen<string> piece = Gen.OneOf(
            "", ":", ";", ",", "\"", "'", "\\", "\n", " ", ".", "#", "-", "[", "b", "0x", "65535", "start", "\0", "я",
            "\n.org 0xffff\n", "IF A = 1 THEN ");
        Gen.Select(Gen.OneOf(Samples), Gen.Select(Gen.Double[0, 1], Gen.Int[0, 6], piece).Array[1, 3], Gen.Bool).Check(
            1000,
            (path, edits, keepsName) =>
            {
                string text = File.ReadAllText(path);
                foreach ((double where, int length, string inserted) in edits)
                {
                    int at = (int)(where * text.Length);
                    text = text[..at] + inserted + text[Math.Min(text.Length, at + length)..];
                }

                LoadAndRoundTrip(keepsName ? path : "a.bin", Encoding.UTF8.GetBytes(text));
            });
    }

    private static void LoadAndRoundTrip(string path, byte[] content)
    {
        LoadedProgram program;
        try
        {
            program = ProgramLoader.Load(path, content, new LoadOptions());
        }
        catch (DiagnosticException refusal)
        {
            Assert.Contains("error: ", DiagnosticText.Render(refusal.Diagnostics), StringComparison.Ordinal);
            return;
        }

        SourceText source = program.Guest.Name == "lab" ? SourceText.Lab : SourceText.Karambit;
        Assert.Equal(program.Image.Pack(), source.Load(source.Disassemble(program)).Image.Pack());
    }
}
