using System.Text;
using KarmaJit.Runtime.Settings;
using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Machines.Nabla;

public sealed class FileTests : IDisposable
{
    private const long OpenToRead = 0x0a64_0100_0000_0000;
    private const long ReadThree = 0x0a64_0a00_0000_0300;
    private const long SeekToFour = 0x0a64_1400_0000_0400;
    private const long Rewind = 0x0a64_1e00_0000_0000;
    private const long Tell = 0x0a64_2800_0000_0000;
    private const long OpenToWrite = 0x0a65_0101_0000_0000;
    private const long OpenToAppend = 0x0a65_0102_0000_0000;
    private const long Write = 0x0a65_0a00_0000_0000;
    private const long Close = 0x0ac8_0000_0000_0000;
    private const long Report = 0x0aff_0000_0000_0000;
    private const long Print = 0x0a01_0000_0000_0000;

    private readonly TempFolder _folder = new();

    public FileTests()
    {
        _folder.Write("allowed/sub/data", "abcdef");
        _folder.Write("allowed-not/secret", "secret");
    }

    private RunSettings Allowed => new() { FilesFolder = _folder.PathOf("allowed") };

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_file_is_read_onto_the_global_stack()
    {
        NablaRun run = NablaRun.Of(
            Commands(
                "sub/data", OpenToRead, Report, ReadThree, Tell, SeekToFour, ReadThree, ReadThree, Rewind, ReadThree),
            Allowed);
        run.AssertRegisters(1, 100, 3, 3, 1, 2, 0, 1, 3);
        Assert.Equal(0x6162_6365_6661_6263, run[12]);
    }

    [Fact]
    public void A_file_is_truncated_or_appended_to()
    {
        NablaRun.Of(Commands("sub/data", OpenToWrite, Write, Report, OpenToAppend, Write), Allowed)
            .AssertRegisters(1, 1, 101, 1, 1);
        Assert.Equal("\0\0\0\0\0\0\0\b\0\0\0\0\0\0\0\b", File.ReadAllText(_folder.PathOf("allowed/sub/data")));
    }

    [Theory]
    [InlineData(Close)]
    [InlineData(Print)]
    public void The_console_closes_the_file_as_close_does(long command) =>
        NablaRun.Of(Commands("new", OpenToWrite, command, Report, Write, ReadThree, Rewind), Allowed)
            .AssertRegisters(1, 3, 200, 0, 0, 0);

    [Theory]
    [InlineData("missing")]
    [InlineData("sub")]
    [InlineData(".")]
    public void What_is_not_a_file_does_not_open(string name) =>
        NablaRun.Of(Commands(name, OpenToRead, Report), Allowed).AssertRegisters(0, 200);

    [Fact]
    public void Without_a_folder_nothing_opens_and_the_user_is_told_once()
    {
        NablaRun run = NablaRun.Of(Commands(_folder.PathOf("allowed/sub/data"), OpenToRead, OpenToWrite));
        run.AssertRegisters(0, 0);
        Assert.Equal(1, run.Error.AsSpan().Count("--allow-files DIR"));
    }

    [Theory]
    [InlineData("../allowed-not/secret")]
    [InlineData("sub/../../allowed-not/secret")]
    [InlineData("ROOT/allowed-not/secret")]
    public void A_name_cannot_lead_out_of_the_folder(string name) =>
        AssertRefused(name.Replace("ROOT", _folder.Root), "leads out of");

    [UnixTheory]
    [InlineData("link", "../allowed-not/secret", "link")]
    [InlineData("link", "../allowed-not", "link/secret")]
    [InlineData("sub/link", "../../allowed-not/new", "sub/link")]
    public void A_name_cannot_pass_through_a_link(string link, string target, string name)
    {
        File.CreateSymbolicLink(_folder.PathOf("allowed/" + link), target);
        AssertRefused(name, "symbolic link");
    }

    [Fact]
    public void The_output_limit_counts_files_too()
    {
        Assert.Equal(
            124,
            NablaRun.Of(Commands("new", Print, OpenToWrite, Write, Write), Allowed with { MaxOutput = 20 }).Status);
        Assert.Equal(12, new FileInfo(_folder.PathOf("allowed/new")).Length);
    }

    [Fact]
    public void Creating_files_without_end_is_a_fault()
    {
        // The name is three letters, made of a counter's hexadecimal digits.
        string letters = string.Concat(Enumerable.Range(0, 3)
            .Select(i => $"rsh r1 r0 ${4 * i} | and r1 r1 $15 | add r1 r1 $97 | stb ${i}(gs) r1 | "));
        string source = Solace.InMain(
            $"again: {letters}mov r11 $3 | ldw r10 $3(gs) | add r0 r0 $1 | jmp again",
            $".string name \"aaa\" | .int64 open {OpenToWrite}");
        NablaRun.Interpreted(Solace.Load(source), Allowed).AssertFault("at most 1024");
        Assert.Equal(1024, Directory.GetFiles(Allowed.FilesFolder).Length);
    }

    /// <summary>
    /// Gives each command with the name's range in r11, and keeps the answers from r0 up and the top word of gs in r12.
    /// </summary>
    private static string Commands(string name, params long[] commands)
    {
        int length = Encoding.UTF8.GetByteCount(name);
        return Solace.InMain(
            string.Concat(
                commands.Select((_, i) => $"mov r11 ${length} | ldw r10 ${length + (8 * i)}(gs) | mov r{i} r11 | "))
                + "popw r12 gs",
            $".string name \"{name}\"\n" + string.Concat(commands.Select((command, i) => $".int64 c{i} {command}\n")));
    }

    private void AssertRefused(string name, string reason)
    {
        NablaRun run = NablaRun.Of(Commands(name, OpenToRead, OpenToWrite, OpenToAppend, Write), Allowed);
        run.AssertRegisters(0, 0, 0, 0);
        Assert.Contains(reason, run.Error);
        Assert.Equal(["secret"], Directory.GetFiles(_folder.PathOf("allowed-not")).Select(File.ReadAllText));
    }
}
