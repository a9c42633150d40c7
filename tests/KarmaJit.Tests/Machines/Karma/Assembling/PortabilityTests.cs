using System.Text;
using KarmaJit.Guests;
using KarmaJit.Machines;
using KarmaJit.Sources;
using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Machines.Karma.Assembling;

public sealed class PortabilityTests : IDisposable
{
    private static readonly LoadOptions Portable = new() { IsPortable = true };

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("uint32 5, 3", "a list of values")]
    [InlineData("char 'a', 'b'", "a list of values")]
    [InlineData("double 1, 2", "a list of values")]
    [InlineData("a: uint32 a", "a name in place of a number")]
    [InlineData("a: lc r0 a", "a name in place of a number")]
    [InlineData("lc r0 'A'", "a character in place of a number")]
    [InlineData("a: jmp a+1", "an expression")]
    [InlineData("jmp .", "an expression")]
    [InlineData("mov r0 r0 (1)", "an expression")]
    [InlineData("syscall r0 EXIT", "a system call's name")]
    [InlineData("a: .space 1", "'.space'")]
    [InlineData(".equ a 1", "'.equ'")]
    [InlineData(".word 1", "'.word'")]
    [InlineData(".dialect framed", "'.dialect'")]
    [InlineData(".file 1 \"a.py\"", "'.file'")]
    [InlineData("a: b: ret 0", "putting two labels in a row")]
    [InlineData("a:", "a label with no instruction or constant after it")]
    [InlineData(".L1: ret 0", "a label with capital letters")]
    [InlineData("a:ret 0", "a label with no space after its colon")]
    [InlineData("RET 0", "a keyword or register in capitals")]
    [InlineData("lc R0 0", "a keyword or register in capitals")]
    [InlineData("lc r0, 0", "a comma between operands")]
    [InlineData("dtoid r0 r2 0", "the spelling 'dtoid'")]
    [InlineData("double 1e-400", "a double that underflows")]
    [InlineData("lc\u00a0r0 0", "the special space U+00A0")]
    [InlineData("\ufeffret 0", "a byte order mark")]
    [InlineData("ret 0\rret 0", "a line that ends in CR alone")]
    [InlineData("ret 0 ;\nret 0 # why", "a '#' comment in the early dialect")]
    [InlineData(@"include lib\a.krm", @"'\' in a path")]
    [InlineData("include a.krm", "an include from a folder named with -I")]
    public void An_extension_is_named_and_refused(string source, string extension)
    {
        string library = Path.GetDirectoryName(_folder.Write("lib/a.krm", "ret 0"));
        string path = _folder.Write("main.krm", source + "\nend 0");

        CommandResult plain = Command.Run("asm", path, "-I", library, "-o", _folder.PathOf("a.a"));
        CommandResult portable = Command.Run("asm", path, "-I", library, "-o", _folder.PathOf("a.a"), "--portable");

        Assert.Equal((0, 65), (plain.Status, portable.Status));
        Assert.EndsWith(
            $"error: {extension} is an extension, which --portable refuses",
            Assert.Single(portable.Error.Split('\n'), line => line.Contains("error:", StringComparison.Ordinal)));
    }

    [Fact]
    public void All_that_the_original_has_assembled_is_portable() => Assert.All(
        KarmaSource.ConformanceCases(),
        path => Assert.NotNull(ProgramLoader.Load(path, Portable with { Dialect = KarmaSource.DialectOf(path) }).Map));

    [Fact]
    public void UTF_16_is_refused() => Assert.Contains(
        "UTF-16",
        Assert.Throws<DiagnosticException>(
            () => ProgramLoader.Load("a.krm", Encoding.Unicode.GetBytes("ret 0\nend 0"), Portable)).Message);
}
