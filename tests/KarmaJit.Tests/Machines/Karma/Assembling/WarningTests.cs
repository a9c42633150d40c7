using KarmaJit.Guests;
using KarmaJit.Machines;
using KarmaJit.Sources;
using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Machines.Karma.Assembling;

public sealed class WarningTests : IDisposable
{
    private const string Lines = " | a: uint32 5 | uint32 3 | uint32 8";

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("endless-countdown.krm", 9, "this 'jge' always jumps: comparisons are unsigned")]
    [InlineData("array-lines.krm", 6, "this reaches past 'arr', which is a single uint32")]
    [InlineData("first-argument.krm", 2, "loading its return address")]
    public void A_recorded_mistake_gets_one_warning(string name, int line, string says)
    {
        Diagnostic warning = Assert.Single(Mistakes.Load(name).Warnings);

        Assert.Equal(line, warning.Line);
        Assert.Contains(says, warning.Message);
    }

    [Theory]
    [InlineData("cmpi r3 0 | jl 0", "this 'jl' never jumps")]
    [InlineData("cmpi r3 0 | jeq 0 | jl 0", "r3 is never below 0")]
    [InlineData("load r0 a+2" + Lines, "past 'a'")]
    [InlineData("store2 r0 a" + Lines, "past 'a'")]
    [InlineData("loadr r0 r1 a" + Lines, "past 'a'")]
    [InlineData("la r1 a | add r1 r2 0 | loadr r0 r1 0" + Lines, "past 'a'")]
    [InlineData("la r1 a | l: loadr r0 r1 0 | addi r1 1 | jmp l" + Lines, "past 'a'")]
    [InlineData("load r0 a+3 | a: uint32 5, 3, 8", "which is 3 words long")]
    [InlineData("cmpi r0 n | n: uint32 10", "'n' stands for its address here")]
    [InlineData("a: uint32 1, 2 | b: lc r0 b - a", "'.equ length . - a'")]
    [InlineData("uint32 1,500", "is a list, not a number")]
    [InlineData("string \"a\", \"b\"", "this is one string")]
    [InlineData("push r0 0 | calli f | f: push r5 0 | loadr r0 r14 2", "write 'r14 3'")]
    [InlineData("calli f | f: lc r1 0 | loadr2 r2 r14 1 | ret 2", "FUPM2")]
    public void A_likely_mistake_gets_one_warning(string source, string says)
    {
        Diagnostic warning = Assert.Single(KarmaSource.Brief(source).Warnings);

        Assert.Contains(says, $"{warning.Message} {warning.Help}");
    }

    [Theory]
    [InlineData("cmpi r0 0 | jle 0 | jg 0 | cmpi r0 1 | jl 0")]
    [InlineData(".word 0x1c000000, 0x22000000")]
    [InlineData("la r1 a | loadr r0 r1 2 | addi r1 4 | loadr r0 r1 0" + Lines)]
    [InlineData("la r1 a | shli r2 1 | add r1 r2 0 | loadr r0 r1 0" + Lines)]
    [InlineData("la r1 a | lc r1 100 | loadr r0 r1 1" + Lines)]
    [InlineData("la r1 a | add r1 r2 0 | load r0 a+2 | la r2 a+3 | a: uint32 5, 3, 8 | char 'x'")]
    [InlineData("load r0 a+2 | a: uint32 5 | .const 3, 8")]
    [InlineData("la r1 heap | add r1 r2 0 | storer r0 r1 5 | heap: uint32 0")]
    [InlineData("string \"say \"a\", then b\"")]
    [InlineData("push r0 0 | calli f | f: loadr r0 r14 2 | ret 1")]
    [InlineData("push r0 0 | calli f | f: loadr r5 r14 1 | addi r14 2 | mov r15 r5 0")]
    [InlineData("calli here | here: loadr r0 r14 1 | ret 0")]
    public void A_sound_program_gets_none(string source) => Assert.Empty(KarmaSource.Brief(source).Warnings);

    [Fact]
    public void The_samples_and_workloads_get_none() => Assert.All(
        from folder in new[] { Checkout.PathOf("samples"), Checkout.PathOf("bench", "workloads") }
        from path in Directory.GetFiles(folder, "*.krm", SearchOption.AllDirectories)
        where Path.GetFileName(path) != "text.krm"
        select path,
        path => Assert.Empty(ProgramLoader.Load(path, new LoadOptions()).Warnings));

    [Theory]
    [InlineData("syscall r0 0", "", true)]
    [InlineData("syscall r0 0", "framed", false)]
    [InlineData(".dialect framed\nsyscall r0 0", "", false)]
    [InlineData("prc 0", "", false)]
    public void An_include_that_changes_the_dialect_gets_a_warning(string body, string usual, bool isWarned)
    {
        _folder.Write("outer.krm", "include text.krm");
        string main = _folder.Write("main.krm", $"# sum\ninclude outer.krm\n{body}\nend 0");
        var options = new LoadOptions { IncludeFolders = [Checkout.PathOf("samples", "lib")], DefaultDialect = usual };

        Assert.Equal(
            isWarned ? [(main, 2, "this include changes the program's dialect from classic to framed")] : [],
            ProgramLoader.Load(main, options).Warnings.Select(each => (each.Path, each.Line, each.Message)));
    }

    [Theory]
    [InlineData("n: word")]
    [InlineData("ret r0 1")]
    [InlineData("load r0 r14 1")]
    public void A_line_for_the_FUPM2_machine_is_told_so(string line) => Assert.Contains(
        "FUPM2 (MIPT2) machine, it does not run here as it is: Karma descends from it, but its opcodes differ",
        Assert.Single(KarmaSource.Errors(line + "\nend 0")).Help);

    [Theory]
    [InlineData("ThisIsFUPM2Exec", "a.bin")]
    [InlineData("ThisIsMIPT2Exec", "a.out")]
    [InlineData("ThisIsFUPM2Exec", "a")]
    public void An_image_for_the_FUPM2_machine_is_told_so(string magic, string name)
    {
        CommandResult result = Command.Run("run", _folder.Write(name, magic + new string('\0', 600)));

        Assert.Equal(65, result.Status);
        Assert.Matches("(?s)for the FUPM2 .MIPT2. machine.*opcodes differ.*'push' decrements first", result.Error);
    }
}
