using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Tools.Debugging;

public sealed class TracerTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Each_instruction_is_shown_with_what_it_changed()
    {
        CommandResult result = Trace(
            "a.krm", "go: lc r0 -2\nmuli r0 3\nstore2 r0 100\ncmp r0 r0 0\nsyscall r1 102\nsyscall r0 0\nend go");

        Assert.Equal(
            new CommandResult(0, "2", """
                0x00000  go, a.krm:1     lc r0 -2             r0=-2
                0x00001  go+1, a.krm:2   muli r0 3            r0=-6 r1=2
                0x00002  go+2, a.krm:3   store2 r0 0x00064    [0x00064]=-6 [0x00065]=2
                0x00003  go+3, a.krm:4   cmp r0 r0 0          flags=equal
                0x00004  go+4, a.krm:5   syscall r1 102
                0x00005  go+5, a.krm:6   syscall r0 0

                """),
            result);
    }

    [Fact]
    public void Addresses_have_their_names_and_one_base() => Assert.StartsWith(
        """
        0x00001  go, a.krm:2     la r0 a+1            r0=0x00005
        0x00002  go+1, a.krm:3   calli f              r14=0xffffe [0xfffff]=0x00003
        0x00000  f, a.krm:1      ret 0                r14=0xfffff
        """,
        Trace("a.krm", "f: ret 0\ngo: la r0 a+1\ncalli f\na: uint32 1, 2\nend go").Error);

    [Fact]
    public void The_faulting_instruction_is_the_last_one_shown()
    {
        CommandResult result = Trace("a.krm", "divi r0 0\nend 0");

        Assert.Equal(70, result.Status);
        Assert.Matches(@"^0x00000 .* divi r0 0\nkarma: fault at 0x00000", result.Error);
    }

    [Fact]
    public void A_step_limit_gives_exactly_so_many_lines()
    {
        CommandResult result = Trace("a.krm", "jmp 0\nend 0", "--max-steps", "1000");

        Assert.Equal(
            (124, 1000),
            (result.Status, result.Error.Split("jmp 0x00000\n").Length - 1));
    }

    [Fact]
    public void A_timeout_stops_a_traced_loop() =>
        Assert.Equal(124, Trace("a.krm", "jmp 0\nend 0", "--timeout", "0.02").Status);

    [Theory]
    [InlineData("lab/hello.dis")]
    [InlineData("karambit/hello.tb")]
    [InlineData("nabla/hello.asm")]
    public void Tracing_changes_nothing_on_the_other_machines(string sample)
    {
        string path = Checkout.PathOf("samples", sample);

        CommandResult traced = Command.Run("run", path, "--trace");

        Assert.Equal(Command.Run("run", path), traced with { Error = "" });
        Assert.Matches(@" r\d+=", traced.Error);
    }

    private CommandResult Trace(string name, string source, params string[] options) =>
        Command.Run(["run", _folder.Write(name, source), "--trace", .. options]);
}
