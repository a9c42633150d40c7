using KarmaJit.Guests;
using KarmaJit.Runtime.Settings;
using KarmaJit.Tests.Support;
using KarmaJit.Translation;
using KarmaJit.Translation.Lifting;
using KarmaJit.Translation.Passes;

namespace KarmaJit.Tests.Translation;

public class ProgramPlannerTests
{
    [Fact]
    public void A_function_is_not_copied_into_every_one_of_many_callers() => AssertBounded(SlowShapes.ManyCallers(900));

    [Fact]
    public void Many_loops_do_not_each_get_a_copy_of_the_rest() => AssertBounded(SlowShapes.ManySmallLoops(1000));

    [Fact]
    public void A_long_loop_is_not_translated_from_each_of_its_blocks() => AssertBounded(SlowShapes.LongLoop(1200, 9));

    [Fact]
    public void A_chain_of_comparisons_is_translated_once() => AssertBounded(SlowShapes.ManyComparisons(120));

    [Theory]
    [InlineData(0)]
    [InlineData(null)]
    public void A_tail_that_many_cases_share_is_not_cut_into_a_region_for_each_block(int? allowance)
    {
        uint[] cases = [0, 2, 4, 6, 8, 10];
        string heads = string.Concat(cases.Select(i => $"addi r1 {i} | jmp tail | "));
        string tail = string.Concat(
            Enumerable.Range(0, 50).Select(i => $"cmpi r0 {i} | jne skip{i} | addi r3 {i} | skip{i}: xor r4 r3 0 | "));
        LoadedProgram program = KarmaSource.Brief($"{heads} tail: {tail} syscall r0 0");
        FrontEnd front = program.Guest.CreateFrontEnd(program.Image, new RunSettings());

        List<TranslatedRegion> regions =
            ProgramTranslator.Translate(front, metered: false, new() { AllowanceOfCopies = allowance, Roots = cases });

        Assert.Equal([.. cases, 12], regions.Where(region => !region.IsFloor).Select(region => region.Request.Entry));
    }

    // Programs of these sizes may spend an allowance of a few times their own size. Unbounded, it would be hundreds.
    private static void AssertBounded(string source)
    {
        const int MaxCopies = 16;
        LoadedProgram program = KarmaSource.Brief(source);
        FrontEnd front = program.Guest.CreateFrontEnd(program.Image, new RunSettings());

        // What is counted is the plans, so only the passes that shape those are worth their time.
        var options = new TranslationOptions { Disabled = Optimizer.Optional[2..], Verifies = false };
        List<TranslatedRegion> regions = ProgramTranslator.Translate(front, metered: false, options);

        long size = front.Layout.CodeSize;
        Assert.InRange(regions.Sum(region => region.Size), size, MaxCopies * size);
    }
}
