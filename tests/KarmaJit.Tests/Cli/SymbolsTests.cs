using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Cli;

public sealed class SymbolsTests : IDisposable
{
    private const string Source = """
        .file 1 "sort.py"
        .equ SIZE 3
        items: uint32 5, 3, 8
        spare: .space SIZE
        sort: load r0 items+2
            .loc 1 7
            divi r0 0
            .loc 1 0
        main: calli sort
        end main
        """;

    private readonly TempFolder _folder = new();
    private readonly string _source;
    private readonly string _image;

    public SymbolsTests()
    {
        _source = _folder.Write("src/sort.krm", Source);
        _image = _folder.Write("out/sort.a", "");
        _folder.Write("src/sort.py", "\n\n\n\n\n\nfail()");
        Assert.Equal(0, Command.Run("asm", _source, "-o", _image, "--symbols").Status);
    }

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void The_image_is_the_same_with_symbols_and_without() =>
        Assert.Equal(KarmaSource.Image(Source).ToFile(), File.ReadAllBytes(_image));

    [Fact]
    public void The_format_is_that_of_version_1() => Assert.Matches(
        """
        ^karma-symbols 1
        image [0-9a-f]{16}
        folder ../src
        file sort.krm
        file sort.py
        label 0 sort
        label 2 main
        label 4 items
        label 7 spare
        value 3 SIZE
        function 0
        function 2
        data 4 3 Integers items
        data 7 3 Reserved spare
        line 0 0 5
        line 1 0 7
        line 2 0 9
        line 4 0 3
        line 7 0 4
        origin 1 1 7
        origin 2 1 0
        origin 3 1 0
        end [0-9a-f]{16}$
        """,
        File.ReadAllText(_image + ".sym"));

    [Theory]
    [InlineData("run")]
    [InlineData("run --trace")]
    [InlineData("profile")]
    [InlineData("debug")]
    [InlineData("disasm")]
    [InlineData("disasm --ir --function sort")]
    public void A_verb_says_of_the_image_what_it_says_of_the_source(string verb)
    {
        const string Commands = "break sort.py:7\nrun\nbacktrace\nprint SIZE\nx spare 2\nlist\n";

        CommandResult ofImage = Command.Run([.. verb.Split(), _image], Commands);

        Assert.Equal(Command.Run([.. verb.Split(), _source], Commands), ofImage);
        Assert.Contains("sort", ofImage.Output + ofImage.Error);
    }

    [Fact]
    public void A_compiled_image_and_the_library_have_the_names_too()
    {
        string dll = _folder.PathOf("sort.dll");
        using KarmaInstance instance = KarmaProgram.LoadFile(_image).Instantiate();

        Assert.Equal(0, Command.Run("compile", _image, "--pdb", "-o", dll).Status);
        Assert.Contains("(sort+1, sort.py:7)", ChildProcess.RunDll(dll, "").Error);
        Assert.Equal(7, (int)instance.AddressOf("spare"));
    }

    [Theory]
    [InlineData("lab/fibonacci.dis", "a.bin")]
    [InlineData("karambit/life.asm", "a.bin")]
    [InlineData("nabla/primes.asm", "a.ns")]
    public void The_other_machines_have_symbols_too(string sample, string name)
    {
        string source = Checkout.PathOf("samples", sample);
        string[] trace = ["--trace", "--max-steps", "40", "--seed", "1", "--machine", sample.Split('/')[0]];

        Assert.Equal(0, Command.Run("asm", source, "-o", _folder.PathOf(name), "--symbols").Status);
        Assert.Equal(Command.Run(["run", source, .. trace]), Command.Run(["run", _folder.PathOf(name), .. trace]));
    }

    [Fact]
    public void The_symbols_of_another_image_are_refused()
    {
        File.WriteAllBytes(_image, KarmaSource.Image("syscall r0 0\nend 0").ToFile());

        CommandResult result = Command.Run("run", _image);

        Assert.Equal(65, result.Status);
        Assert.Contains("sort.a.sym: error: these are the symbols of another image than 'sort.a'", result.Error);
    }

    [Fact]
    public void Assembling_again_keeps_the_symbols_in_step()
    {
        Command.Run("asm", _folder.Write("other.krm", "other: divi r0 0\nend 0"), "-o", _image);

        Assert.Contains("(other, other.krm:1)", Command.Run("run", _image).Error);
    }

    [Theory]
    [InlineData("label 0 sort", "label 1 sort", 65, "these symbols are damaged")]
    [InlineData("\nend ", "\n", 65, "these symbols are damaged")]
    [InlineData("symbols 1", "symbols 2", 65, "a later release")]
    [InlineData("\n", "\r\n", 70, "(sort+1, sort.py:7)")]
    [InlineData("karma-symbols", "another tool's", 70, "fault at 0x00001: division")]
    public void A_changed_file_of_symbols_gives_this(string was, string now, int status, string says)
    {
        File.WriteAllText(_image + ".sym", File.ReadAllText(_image + ".sym").Replace(was, now));

        CommandResult result = Command.Run("run", _image);

        Assert.Equal(status, result.Status);
        Assert.Contains(says, result.Error);
    }

    [Fact]
    public void Symbols_need_a_source_and_a_file_to_lie_beside()
    {
        string bare = _folder.Write("bare.a", File.ReadAllBytes(_image));

        Assert.Contains("beside an image in a file", Command.Run("asm", _source, "-o", "-", "--symbols").Error);
        Assert.Contains("come from a source", Command.Run("asm", bare, "-o", _image, "--symbols").Error);
    }
}
