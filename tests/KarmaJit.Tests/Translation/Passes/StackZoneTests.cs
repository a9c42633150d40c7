using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Translation.Passes;

public class StackZoneTests
{
    [Fact]
    public void A_computed_store_is_kept_off_the_stack_so_that_slots_survive_it() => IrListing.AssertRewrites(
        "stack-zone",
        "push r0 0 | storer r1 r2 0 | pop r3 0 | mov r15 r3 0",
        """
        b0:
            v0 = r0
            v1 = r1
            v2 = r2
            v3 = r14
            check v3 in 1015808..1048575 else interpret @0
            i32[v3] = v0
            check v2 in 4..1015807 else interpret @1
            i32[v2] = v1
            leave v0
        """,
        with: "forward-loads merge-checks");

    [Fact]
    public void A_region_that_does_not_use_the_stack_may_address_all_of_memory() => IrListing.AssertLeavesAlone(
        "stack-zone",
        "storer r1 r2 0 | mov r15 r3 0");
}
