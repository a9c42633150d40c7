using System.Text.RegularExpressions;
using KarmaJit.Bench.Tiny;
using KarmaJit.Guests;
using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Execution;

public class BacktraceTests
{
    [Fact]
    public void A_return_address_left_in_an_unset_local_is_no_call() =>
        Assert.Equal("boom late main", FunctionsIn(Mistakes.Load("false-frame.krm")));

    [Theory]
    [InlineData(
        "framed",
        """
        main: prc 0 | calli old | prc 0 | calli new
        old: prc 0 | calli new | ret 0
        new: addi r5 1 | cmpi r5 1 | jeq out | subi r14 2 | prc 0 | prc 0 | calli boom | calli boom
        out: ret 0
        boom: divi r0 0
        """,
        "boom new main")]
    [InlineData(
        "classic",
        """
        main: calli old | calli new
        old: calli new | ret 0
        new: addi r5 1 | cmpi r5 1 | jeq out | subi r14 2 | calli boom
        out: ret 0
        boom: divi r0 0
        """,
        "boom new main")]
    [InlineData(
        "classic",
        """
        main: calli old | calli new
        old: la r1 leaf | call r1 r1 0
        leaf: ret 0
        new: subi r14 2 | divi r0 0
        """,
        "new main")]
    public void Nor_is_one_that_could_have_led_to_the_same_place(string dialect, string source, string functions) =>
        Assert.Equal(functions, FunctionsIn(KarmaSource.Brief(source, dialect)));

    [Theory]
    [InlineData("framed", "main: calli f | f: calli g | g: divi r0 0", "g f main")]
    [InlineData("classic", "main: calli f | f: l: push r0 0 | cmpi r0 1 | jeq l | calli g | g: divi r0 0", "g f main")]
    [InlineData(
        "classic", "main: calli f | f: push r0 0 | calli g | divi r0 0 | g: pop r1 0 | pop r2 0 | push r1 0 | ret 0",
        "f main")]
    public void A_program_that_keeps_no_convention_loses_no_call(string dialect, string source, string functions) =>
        Assert.Equal(functions, FunctionsIn(KarmaSource.Brief(source, dialect)));

    [Theory]
    [InlineData("main: lc r0 1 | again: calli f | f: jmp in | out: divi r0 0 | in: jmp out", "f main")]
    [InlineData("main: calli f | jmp fail | f: ret 0 | fail: divi r0 0", "fail")]
    [InlineData("main: calli f | f: jmp g | g: lc r0 0 | .l1: divi r0 0", "g main")]
    [InlineData("main: la r0 f | call r0 r0 0 | syscall r0 0 | .l0: f: lc r0 0 | .l1: divi r0 0", "f main")]
    public void A_place_is_named_after_its_function(string source, string functions) =>
        Assert.Equal(functions, FunctionsIn(KarmaSource.Brief(source, "classic")));

    [Fact]
    public void A_compilers_local_labels_name_nothing()
    {
        string tiny = File.ReadAllText(Mistakes.PathOf("out-of-bounds.tiny"));
        Assert.All(
            Enumerable.Range(0, 200).Select(seed => new Conventions(seed, maxDepth: 0))
                .Where(use => use is { ChecksIndices: true, HasRoutines: true, HasTailCalls: false })
                .Where(use => use.Calls == Calling.Calli).Take(4),
            use => Assert.Equal(
                "out_of_bounds f.get f.walk f.walk f.main f.descend start",
                FunctionsIn(KarmaSource.Load(string.Join('\n', TinyCompiler.Compile(tiny, use))))));
    }

    private static string FunctionsIn(LoadedProgram program) => string.Join(
        ' ', Regex.Matches(Outcome.OnEveryEngine(program).Report, @"0x\w+ \(([\w.]+)").Select(each => each.Groups[1]));
}
