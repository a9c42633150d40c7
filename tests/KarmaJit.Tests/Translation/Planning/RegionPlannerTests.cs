using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Translation.Planning;

public class RegionPlannerTests
{
    [Fact]
    public void A_small_function_is_copied_into_its_caller() => IrListing.AssertRewrites(
        "inline",
        "push r0 0 | calli twice | mov r15 r0 0 | twice: loadr r0 r14 2 | add r0 r0 0 | ret 1",
        """
        b0:
            v0 = r0
            v1 = r14
            check v1 in 7..1048575 else interpret @0
            i32[v1] = v0
            i32[v1 - 1] = 2
            leave v0 + v0
        """,
        with: "merge-checks forward-loads");

    [Fact]
    public void A_recursive_function_jumps_to_itself_and_checks_its_return_address() => IrListing.AssertRewrites(
        "inline",
        "down: cmpi r0 0 | jeq out | subi r0 1 | calli down | addi r1 1 | out: ret 0",
        """
        b0:
            v0 = r0
            v1 = r1
            v2 = r14
            goto b1(v0, v2)
        b1(v3, v4):
            if v3 == 0 goto b4(v1, v4) else b2
        b2:
            check v4 in 6..1048575 else interpret @3
            i32[v4] = 4
            goto b1(v3 - 1, v4 - 1)
        b4(v5, v6):
            check v6 in -1..1048574 else interpret @5
            v7 = i32[v6 + 1]
            guard v7 < 7 else interpret @5
            guard v7 == 4 else leave v7
            goto b4(v5 + 1, v6 + 1)
        """,
        with: "merge-checks");

    [Fact]
    public void A_loop_that_tests_at_its_top_gets_a_second_test_at_its_bottom() => IrListing.AssertRewrites(
        "invert-loops",
        "top: cmp r0 r1 0 | jge out | addi r0 3 | jmp top | out: syscall r0 0",
        """
        b0:
            v0 = r0
            v1 = r1
            if not(v0 < v1) goto b5 else b2(v0)
        b2(v2):
            if not((v2 + 3) < v1) goto b4 else b2(v2 + 3)
        b4:
            leave @4
        b5:
            leave @4
        """);
}
