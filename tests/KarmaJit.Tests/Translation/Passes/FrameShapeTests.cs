using KarmaJit.Tests.Support;
using KarmaJit.Translation.Ir;

namespace KarmaJit.Tests.Translation.Passes;

public class FrameShapeTests
{
    [Fact]
    public void A_local_survives_a_push_once_the_frame_is_tied_to_the_stack_pointer() => IrListing.AssertRewrites(
        "frame-shape",
        "storer r0 r12 0 | push r1 0 | loadr r2 r12 0 | mov r15 r2 0",
        """
        b0:
            v0 = r0
            v1 = r1
            v2 = r12
            v3 = r14
            guard v2 == (v3 + 3) else interpret @0
            check v3 in 4..1048572 else interpret @0
            i32[v3 + 3] = v0
            i32[v3] = v1
            leave v0
        """,
        with: "forward-loads merge-checks",
        [new FrameOffset(12, 3)]);
}
