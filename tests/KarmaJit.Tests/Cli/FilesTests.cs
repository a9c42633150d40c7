using System.Runtime.Versioning;
using System.Text;
using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Cli;

/// <summary>Files as people name and save them.</summary>
public sealed class FilesTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public static TheoryData<byte[], string> Mixtures => new()
    {
        { File.ReadAllBytes(Mistakes.PathOf("mixed-encodings.krm")), ":14: error: the file mixes encodings" },
        { [.. "a:\n"u8, 0xff, 0xfe, .. Wide(Programs.Sum)], ":2: error: the file mixes encodings" },
        { [.. "a:\nb:\n"u8, .. Wide("# конец\r\n"), .. "end a\n"u8], ":3: error: the file mixes encodings" },
        { [0xff, 0xfe, .. Wide("a:\r\n"), .. "end a\r\n"u8], ":2: error: the file mixes encodings" },
    };

    public void Dispose() => _folder.Dispose();

    [Theory]
    [MemberData(nameof(Mixtures))]
    public void Mixed_encodings_are_named_as_the_cause(byte[] content, string expected)
    {
        foreach (string name in new[] { "p.krm", "p.tb", "p.dis", "p.asm" })
        {
            CommandResult result = Command.Run("run", _folder.Write(name, content));

            Assert.Equal(65, result.Status);
            Assert.Contains(expected, result.Error);
            Assert.Contains("UTF-16", result.Error);
        }
    }

    [Fact]
    public void A_binary_that_starts_with_a_line_is_not_taken_for_mixed_text() => Assert.DoesNotContain(
        "mixes", Command.Run("run", _folder.Write("p.krm", [0x89, .. "PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\0"u8])).Error);

    [Fact]
    public void A_russian_file_name_is_not_taken_for_a_slip_of_the_layout()
    {
        Assert.DoesNotContain("Latin", Command.Run("run", Mistakes.PathOf("missing-include.krm")).Error);
        Assert.DoesNotContain("Latin", Run("p.krm", "include сор.krm\n" + Programs.Hi).Error);
        Assert.Contains("Latin 'o'", Run("p.krm", "include iо.krm\n" + Programs.Hi).Error);
    }

    [Fact]
    public void Karma_source_is_recognised_under_the_name_asm() =>
        Assert.Equal(new(0, "5", ""), Command.Run(["run", Mistakes.PathOf("sum.asm")], "2 3"));

    [Theory]
    [InlineData("# ", Programs.Hi, "Hi")]
    [InlineData("; ", "LDI R0, 65\nSYS 0\nHLT", "A")]
    [InlineData("; ", ".init main\n<main:\nexit\n>", "")]
    public void A_long_comment_does_not_hide_the_machine(string comment, string source, string output) => Assert.Equal(
        new(0, output, ""),
        Run("p.asm", string.Concat(Enumerable.Repeat(comment + "the licence goes on and on\n", 3000)) + source));

    [UnixFact]
    public void Two_dashes_end_the_options()
    {
        _folder.Write("-a.krm", Programs.Hi);
        _folder.Write("cases/one.out", "Hi");

        Assert.Equal(new(0, "Hi", ""), InFolder("run", "--", "-a.krm"));
        Assert.StartsWith("-a.krm: 1 of 1 passed", InFolder("test", "--cases", "cases", "--", "-a.krm").Output);
        Assert.Contains("then '--', then the files", InFolder("test", "--cases", "cases", "-a.krm").Error);

        CommandResult InFolder(params string[] args) => ChildProcess.Start(
            "sh",
            ["-c", "cd \"$0\" && exec \"$@\"", _folder.Root, ChildProcess.DotnetHost, ChildProcess.KarmaDll, .. args])
            .Finish();
    }

    [UnixTheory]
    [InlineData(0b110_110_100)]
    [InlineData(0b110_110_110)]
    [InlineData(0b110_000_000)]
    [UnsupportedOSPlatform("windows")]
    public void A_replaced_file_keeps_its_mode(int mode)
    {
        string image = _folder.Write("p.a", "old");
        File.SetUnixFileMode(image, (UnixFileMode)mode);

        Assert.Equal(0, Command.Run("asm", _folder.Write("p.krm", Programs.Hi), "-o", image).Status);
        Assert.Equal((UnixFileMode)mode, File.GetUnixFileMode(image));
    }

    [Theory]
    [InlineData("p.tb", "start: PRINT \"Hi\"\nGOTO r0\nr0: END", "out.asm", "SYS")]
    [InlineData("p.krm", Programs.Hi, "out.krm", "syscall r0 105")]
    public void Assembling_to_a_source_name_writes_assembly_text(string name, string source, string output, string text)
    {
        Assert.Equal(0, Command.Run("asm", _folder.Write(name, source), "-o", _folder.PathOf(output)).Status);

        Assert.Contains(text, File.ReadAllText(_folder.PathOf(output)));
        Assert.Equal(new(0, "Hi", ""), Command.Run("run", _folder.PathOf(output)));
    }

    [Fact]
    public void A_basic_statement_behind_rem_is_not_dropped_in_silence()
    {
        Assert.Contains("1:1: warning: 'rem' starts a comment", Run("p.tb", "rem: PRINTC 65").Error);
        Assert.Equal(new(0, "", ""), Run("p.tb", "REM: print the table"));
    }

    [Theory]
    [InlineData("a: HLT\nJE a", "write 'JZ'")]
    [InlineData("a: HLT\nJL a", "the conditional jumps are JZ and JNZ")]
    [InlineData(".init main\n<main:\na: ble r1 r2 a\n>", "write 'blte'")]
    public void The_small_machines_know_foreign_mnemonics_too(string source, string help) =>
        Assert.Contains(help, Run("p.asm", source).Error);

    private static byte[] Wide(string text) => Encoding.Unicode.GetBytes(text);

    private CommandResult Run(string name, string source) => Command.Run("run", _folder.Write(name, source));
}
