using KarmaJit.Tests.Support;
using KarmaJit.Translation;

namespace KarmaJit.Tests.Translation.Passes;

public class JamLoopsTests
{
    [Fact]
    public void A_reduction_also_computes_the_next_outer_iterations_sum() => IrListing.AssertRewrites(
        "jam-loops",
        """
        row: itod r0 r6 0 | mov r5 r6 0 | lc r4 10
        sum: loadr2 r2 r5 0 | addd r0 r2 0 | addi r5 64 | subi r4 1 | cmpi r4 0 | jne sum | store2 r0 100
        addi r6 2 | cmpi r6 64 | jl row | syscall r0 0
        """,
        """
        b0:
            v0 = r2
            v1 = r3
            v2 = r6
            v3 = flags
            check v2 in 0..1048574 else interpret @0
            goto b1(v2, v3, asdouble(pack(v0, v1)), 0, 0, 0, 0.0, 0.0)
        b1(v4, v5, v6, v7, v8, v9, v10, v11):
            guard lesssigned(widensigned(v4) + 576, 1048575) else interpret @3
            v12 = todouble(widen(v4))
            if v7 goto b7(0, v4 + 2, v8, v9, v9, v10, v10, v11, v11) else b3(10, v4, v12, todouble(widen(v4 + 2)))
        b3(v13, v14, v15, v16):
            v17 = f64[v14]
            v18 = f64[v14 + 2]
            if not((v13 - 1) == 0) goto b3(v13 - 1, v14 + 64, adddouble(v15, v17), adddouble(v16, v18))
                else b7(1, v14 + 2, v13, v14 + 2, v14, v18, v17, adddouble(v16, v18), adddouble(v15, v17))
        b7(v19, v20, v21, v22, v23, v24, v25, v26, v27):
            i32[100] = low(asbits(v27))
            i32[101] = high(asbits(v27))
            v28 = (v20 - (v4 + 2)) + 2
            if (v4 + 2) < 64 goto b1(v4 + 2, order(v4 + 2, 64), v25,
                (v19 & not((100 - (v4 + 2)) < v28)) & not((101 - (v4 + 2)) < v28), v21, v22, v24, v26) else b8
        b8:
            leave @13
        """,
        with: "double-pairs merge-checks counted-loops");

    [Fact]
    public void Nothing_after_a_jammed_loop_names_the_values_that_it_did_not_need()
    {
        const string Source = """
            addi r0 0 | outer: itod r8 r5 0 | inner: addd r8 r10 0 | sub r5 r13 1 | jne inner
            after: mov r5 r11 0 | jne after | jne outer
            """;
        int jams = 0;
        var options = new TranslationOptions
        {
            AfterPass = (pass, _, changed) => jams += pass == "jam-loops" && changed ? 1 : 0,
        };

        Seen jit = EveryEngine.Run("jit", KarmaSource.Brief(Source, "framed"), options: options);

        Seen expected = EveryEngine.Run("interpreter", KarmaSource.Brief(Source, "framed"));
        Assert.Equal((expected.Status, expected.Error), (jit.Status, jit.Error));
        Assert.NotEqual(0, jams);
    }
}
