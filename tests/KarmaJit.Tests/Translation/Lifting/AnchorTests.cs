using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Translation.Lifting;

public sealed class AnchorTests
{
    private const string Anchors = "frame-shape forward-loads";

    // A local is written, then an element of an array at 5000, and then the local is read.
    private const string LocalAndArray = """
        calli f | syscall r0 0
        f: push r1 0 | storer r2 r3 5000 | pop r4 0 | storer r4 r3 6000 | ret 0
        """;

    [Fact]
    public void All_the_cells_around_a_stack_pointer_share_one_check()
    {
        const string Source = "calli f | syscall r0 0 | f: push r0 0 | push r1 0 | loadr r2 r14 5 | addi r14 2 | ret 0";

        Assert.Single(IrListing.Lines(IrListing.Of(Source, $"inline {Anchors}"), "check"));
        Assert.NotEqual(1, IrListing.Lines(IrListing.Of(Source, "inline"), "check").Count());
    }

    [Fact]
    public void A_store_into_an_array_is_kept_below_the_stack_so_a_local_need_not_be_loaded_again()
    {
        Assert.DoesNotContain(
            "= i32[", IrListing.Of(LocalAndArray, $"inline stack-zone {Anchors}"), StringComparison.Ordinal);
        Assert.Contains("= i32[", IrListing.Of(LocalAndArray, $"inline {Anchors}"), StringComparison.Ordinal);
    }

    [Theory]
    [MemberData(nameof(EveryEngine.All), MemberType = typeof(EveryEngine))]
    public void A_store_that_does_reach_the_local_is_seen(string engine)
    {
        Seen seen = EveryEngine.Run(
            engine,
            KarmaSource.Brief("""
                syscall r3 100 | lc r1 1 | lc r2 2 | calli f | syscall r4 102 | syscall r0 0
                f: push r1 0 | storer r2 r3 5000 | pop r4 0 | ret 0
                """),
            "1043574"u8.ToArray());

        Assert.Equal("2", seen.Text);
    }

    [Fact]
    public void After_a_call_the_stack_pointer_is_predicted_and_guarded()
    {
        const string Source = "push r0 0 | calli f | pop r1 0 | syscall r0 0 | f: ret 0";

        Assert.Matches(@"call @4 until @2\n(.*\n)*? +guard v\d+ == \(v\d+ - 1\) else", IrListing.Of(Source, Anchors));
    }

    [Fact]
    public void An_exit_that_is_never_taken_does_not_cost_the_region_the_code_after_a_recursive_call()
    {
        string listing = IrListing.Of(
            """
            f: calli g | addi r5 77 | ret 0
            g: lc r1 1 | cmpi r1 0 | jeq dead
            cmpi r0 0 | jeq out | subi r0 1 | calli f | jmp g
            out: ret 0
            dead: lc r0 0 | ret 0
            """,
            $"inline invert-loops {Anchors}",
            showStates: true);

        Assert.Contains("+ 77", listing, StringComparison.Ordinal);
    }
}
