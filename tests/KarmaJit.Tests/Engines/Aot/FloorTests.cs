using KarmaJit.Runtime.Execution;
using KarmaJit.Tests.Support;
using KarmaJit.Translation;

namespace KarmaJit.Tests.Engines.Aot;

public sealed class FloorTests
{
    // A precompiled program has no warming up to do, so a short run shows what it lacks.
    private const long ShortRun = 20_000_000;
    private const long LongRun = 6_000_000_000;

    private static readonly TranslationOptions Usual = new() { Verifies = false };
    private static readonly TranslationOptions Precompiled = Usual with { IsPrecompiled = true };

    [Theory]
    [InlineData("chess", 10)]
    [InlineData("lisp", 11)]
    [InlineData("lisp", 12)]
    [InlineData("squeeze", 13)]
    [InlineData("routes", 14)]
    [InlineData("routes", 15)]
    [InlineData("numbers", 16)]
    [InlineData("numbers", 17)]
    public void A_simple_compilers_output_is_hardly_interpreted(string program, int seed)
    {
        (string source, string dialect) = TinySource.Compile(TinySource.Read(program), seed);

        AssertHardlyInterpreted(Dll.Count(source, "50", ShortRun, Precompiled, dialect));
    }

    [Theory]
    [InlineData("chess-data-stack", "70")]
    [InlineData("lisp-computed-returns", "600")]
    [InlineData("frame-after-call", "10000000")]
    [InlineData("two-stacks", "")]
    public void Unusual_conventions_are_hardly_interpreted_even_with_warming_up(string program, string input)
    {
        string source = File.ReadAllText(Checkout.PathOf("tests", "cliffs", program + ".krm"));

        AssertHardlyInterpreted(Dll.Count(source, input, LongRun, Usual));
    }

    [Fact]
    public void A_loop_at_the_tip_of_a_deep_stack_is_hardly_interpreted()
    {
        string tiny = File.ReadAllText(Checkout.PathOf("tests", "cliffs", "deep-stack.tiny"));
        (string source, string dialect) = TinySource.Compile(tiny, seed: 1);

        AssertHardlyInterpreted(Dll.Count(source, "10000", ShortRun, Precompiled, dialect));
    }

    [Fact]
    public void Code_to_which_no_scan_finds_a_way_is_compiled() => AssertHardlyInterpreted(Dll.Count(
        "syscall r1 100 | mov r15 r1 0 | halt r0 0 | addi r0 1 | addi r2 3 | xor r0 r2 0 | mov r15 r1 0 | end 0"
            .Replace('|', '\n'),
        "4",
        ShortRun,
        Usual));

    [Fact]
    public void Returns_from_deeper_than_the_hosts_stack_reaches_stay_in_compiled_code()
    {
        string work = string.Concat(Enumerable.Repeat("add r1 r0 0 | xor r2 r1 0 | ", 150));

        AssertHardlyInterpreted(Dll.Count(
            $"""
            top: lc r0 50000 | calli down | jmp top
            down: cmpi r0 0 | jeq out | subi r0 1 | calli down | {work} out: ret 0
            end 0
            """.Replace('|', '\n'),
            "",
            ShortRun * 10,
            Precompiled));
    }

    [Fact]
    public void A_region_that_is_only_warm_is_compiled_while_the_guest_goes_on()
    {
        // The long start uses up what is compiled eagerly. The guest then calls f so seldom that it never gets hot.
        const int Calls = Tiering.Hot - 100;
        string source = $"""
            {Work(1500)} lc r7 {Calls}
            top: calli f | lc r6 500000 | spin: xor r5 r6 0 | subi r6 1 | cmpi r6 0 | jne spin
            subi r7 1 | cmpi r7 0 | jne top | syscall r0 0
            f: {Work(120)} ret 0
            end 0
            """;

        (_, long interpreted) = Dll.Count(source.Replace('|', '\n'), "", LongRun, Usual);

        Assert.InRange(interpreted, 1, (Calls * 240) - 1);
    }

    [Fact]
    public void A_function_that_is_seldom_called_is_compiled_once_its_inner_loop_is_hot_on_the_floor()
    {
        // With no allowance the inner loop has no region. The start of f is interpreted until f has its own.
        const int Calls = Tiering.Warm - 10;
        string source = $"""
            {Work(1500)} lc r7 {Calls}
            top: calli f | subi r7 1 | cmpi r7 0 | jne top | syscall r0 0
            f: {Work(300)} lc r4 10
            outer: lc r6 500000 | inner: xor r5 r6 0 | subi r6 1 | cmpi r6 0 | jne inner
            subi r4 1 | cmpi r4 0 | jne outer | ret 0
            end 0
            """;

        (_, long interpreted) = Dll.Count(source.Replace('|', '\n'), "", LongRun, Usual with { AllowanceOfCopies = 0 });

        Assert.InRange(interpreted, 1, (Calls * 600) - 1);
    }

    [Fact]
    public void A_program_runs_on_its_floor_alone()
    {
        (string source, string dialect) = TinySource.Compile(TinySource.Read("lisp"), seed: 3);
        TranslationOptions options = Precompiled with { HasOnlyFloor = true, Verifies = true };

        Seen seen = EveryEngine.Run("dll", KarmaSource.Load(source, dialect), "1"u8.ToArray(), options: options);

        Assert.Equal("0\n3\n1444946501\n", seen.Text);
    }

    private static string Work(int pairs) => string.Concat(Enumerable.Repeat("add r1 r2 0 | xor r2 r1 0 | ", pairs));

    private static void AssertHardlyInterpreted((long Steps, long Interpreted) run)
    {
        Assert.InRange(run.Steps, 1_000_000, long.MaxValue);
        Assert.InRange(run.Interpreted, 0, run.Steps / 1000);
    }
}
