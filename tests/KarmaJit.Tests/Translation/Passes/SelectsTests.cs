using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Translation.Passes;

public class SelectsTests
{
    [Fact]
    public void A_short_branch_becomes_a_select() => IrListing.AssertRewrites(
        "selects",
        "cmp r0 r1 0 | jl less | sub r0 r1 0 | less: store r0 100 | halt r0 0",
        """
        b0:
            v0 = r0
            v1 = r1
            i32[100] = select(v0 < v1, v0, v0 - v1)
            interpret @4
        """);

    [Theory]
    [InlineData(18, true)]
    [InlineData(24, false)]
    public void A_long_arm_stays_a_branch_even_if_only_the_return_needs_its_value(int steps, bool isSelected)
    {
        string arm = string.Concat(Enumerable.Repeat("addi r2 1 | xor r2 r3 0 | ", steps));

        string listing = IrListing.Of($"cmp r0 r1 0 | jl skip | {arm} skip: ret 0", "selects");

        Assert.Equal(isSelected, !listing.Contains("if ", StringComparison.Ordinal));
    }

    [Fact]
    public void In_a_loop_what_only_the_exit_needs_does_not_keep_a_branch()
    {
        string scratch = string.Concat(Enumerable.Repeat("addi r5 1 | xor r5 r3 0 | ", 40));

        string listing = IrListing.Of(
            $"""
            top: addi r3 7 | mov r5 r3 0 | {scratch} cmp r3 r1 0 | jl skip | mov r5 r3 0 | add r2 r5 0
            skip: addi r6 1 | cmpi r6 100 | jl top | ret 0
            """,
            "selects");

        Assert.Contains("select(", listing, StringComparison.Ordinal);
    }

    [Fact]
    public void A_division_is_never_computed_ahead_of_the_test_that_guards_it() => IrListing.AssertLeavesAlone(
        "selects",
        "lc r1 0 | cmpi r2 0 | jeq skip | div r0 r2 0 | skip: store r0 100 | halt r0 0",
        with: "drop-checks");

    [Theory]
    [InlineData("", false)]
    [InlineData("addi r0 1 |", true)]
    [InlineData("storer r0 r5 9000 |", true)]
    public void A_maximum_is_selected_unless_it_is_only_the_greatest_so_far(string use, bool isSelected)
    {
        string listing = IrListing.Of(
            $"""
            top: loadr r1 r5 5000 | cmp r1 r0 0 | jle keep | mov r0 r1 0
            keep: {use} addi r5 1 | cmpi r5 100 | jl top | halt r0 0
            """,
            "selects");

        Assert.Equal(isSelected, listing.Contains("select(", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("store r0 100", true)]
    [InlineData("storer r0 r6 0", true)]
    [InlineData("storer r0 r6 1", false)]
    [InlineData("storer r0 r7 0", false)]
    public void A_maximum_that_is_stored_is_selected_if_its_cell_has_been_checked(string store, bool isSelected)
    {
        string listing = IrListing.Of(
            $"storer r0 r6 0 | cmp r1 r0 0 | jle keep | mov r0 r1 0 | {store} | keep: store r0 101 | halt r0 0",
            "selects drop-checks");

        Assert.Equal(isSelected, listing.Contains("select(", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("loadr r1 r5 5001", true)]
    [InlineData("load r1 5001", false)]
    [InlineData("mov r1 r7 0", false)]
    public void With_no_profile_a_store_is_selected_if_its_branch_orders_two_elements(string other, bool isSelected)
    {
        string listing = IrListing.Of(
            $"loadr r0 r5 5000 | {other} | cmp r1 r0 0 | jle keep | store r6 100 | keep: store r0 101 | halt r0 0",
            "selects drop-checks");

        Assert.Equal(isSelected, listing.Contains("select(", StringComparison.Ordinal));
    }

    [Fact]
    public void A_store_whose_address_only_its_branch_keeps_in_memory_stays_behind_that() => Assert.DoesNotContain(
        "select(",
        IrListing.Of(
            """
            andi r1 255 | cmp r0 r1 0 | jge keep | mov r1 r0 0 | storer r5 r0 1000
            keep: store r1 101 | halt r0 0
            """,
            "selects drop-checks"));

    [Theory]
    [InlineData("7", "20")]
    [InlineData("50", "50")]
    [InlineData("400000000", "100")]
    public void What_held_in_an_arm_that_has_been_selected_keeps_no_later_store_in_memory(string input, string clamped)
    {
        var outcome = Outcome.OnEveryEngine(
            KarmaSource.Brief("""
                syscall r0 100 | cmpi r0 20 | jl low | mov r1 r0 0 | jmp next
                low: lc r3 1 | shl r3 r0 0 | store r0 900 | lc r1 20
                next: cmpi r1 100 | jl small | lc r2 100 | jmp done
                small: storer r1 r1 5000 | mov r2 r1 0
                done: syscall r2 102 | syscall r4 0
                """),
            input: input);

        Assert.Equal(clamped, outcome.Output);
    }

    [Theory]
    [InlineData("3 9", 9u, 9u)]
    [InlineData("9 3", 77u, 9u)]
    public void A_selected_store_leaves_its_cell_alone_where_its_arm_is_not_taken(string input, uint cell, uint best)
    {
        var outcome = Outcome.OnEveryEngine(
            KarmaSource.Brief("""
                lc r2 77 | store r2 100 | syscall r0 100 | syscall r1 100 | storer r2 r1 5000
                cmp r1 r0 0 | jle keep | mov r0 r1 0 | store r0 100
                keep: store r0 101 | syscall r4 100 | storer r2 r4 5000 | load r3 100 | syscall r8 0
                """),
            input: input + " 0");

        Assert.Equal((cell, best), ((uint)outcome.Registers[3], (uint)outcome.Registers[0]));
    }
}
