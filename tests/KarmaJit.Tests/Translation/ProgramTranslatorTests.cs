using KarmaJit.Guests;
using KarmaJit.Runtime.Settings;
using KarmaJit.Tests.Support;
using KarmaJit.Translation;
using KarmaJit.Translation.Lifting;

namespace KarmaJit.Tests.Translation;

public class ProgramTranslatorTests
{
    [Fact]
    public void Code_that_is_all_checks_is_split_before_RyuJIT_would_stop_optimising()
    {
        string chase = string.Concat(Enumerable.Range(0, 3000).Select(i => $"loadr r{(i + 1) % 13} r{i % 13} {i} | "));

        List<TranslatedRegion> regions = Translate($"top: {chase} cmpi r0 0 | jne top | syscall r0 0");

        Assert.All(regions, region => Assert.True(region.Il.WillBeOptimized));
        Assert.Equal(3003, regions.SelectMany(region => region.BakedCells).Distinct().Count());
    }

    [Fact]
    public void One_computed_call_does_not_make_every_instruction_an_entry() => Assert.Equal(
        [0u, 6u],
        Translate("""
            syscall r0 100 | la r1 target | add r1 r0 0 | call r2 r1 0 | addi r0 1 | syscall r0 0
            target: addi r0 2 | addi r0 3 | ret 0
            """).Select(region => region.Request.Entry).Distinct());

    [Fact]
    public void No_region_builds_in_a_cell_that_another_one_writes() => Assert.DoesNotContain(
        1u,
        Translate("""
            calli deep | addi r0 0 | syscall r0 0
            deep: cmpi r1 0 | jeq out | calli deep | out: store r2 1 | ret 0
            """).SelectMany(region => region.BakedCells));

    [Fact]
    public void A_hot_loop_is_not_cut_by_the_code_before_it()
    {
        string filler = string.Concat(Enumerable.Repeat("xor r0 r1 1 | add r1 r0 0 | ", 390));
        string body = string.Concat(Enumerable.Repeat("xor r2 r3 1 | add r3 r2 0 | ", 50));

        TranslatedRegion loop = Translate($"{filler} top: {body} cmpi r2 0 | jne top | syscall r0 0")
            .First(region => region.Request.Entry == 780);

        Assert.Equal((780u, 102), (loop.Request.Entry, loop.Size));
    }

    private static List<TranslatedRegion> Translate(string source)
    {
        LoadedProgram program = KarmaSource.Brief(source);
        FrontEnd front = program.Guest.CreateFrontEnd(program.Image, new RunSettings());
        return ProgramTranslator.Translate(front, metered: false, new TranslationOptions())
            .FindAll(region => !region.IsFloor);
    }
}
