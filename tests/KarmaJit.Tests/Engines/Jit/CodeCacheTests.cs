using KarmaJit.Engines.Jit;
using KarmaJit.Guests;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.IO;
using KarmaJit.Runtime.Settings;
using KarmaJit.Tests.Support;
using KarmaJit.Tools.Reports;
using KarmaJit.Translation;

namespace KarmaJit.Tests.Engines.Jit;

public class CodeCacheTests
{
    private static LoadedProgram Sum =>
        KarmaSource.Brief("top: addi r1 1 | add r2 r1 0 | cmpi r1 1000 | jl top | syscall r2 102 | syscall r0 0");

    [Theory]
    [InlineData("jit")]
    [InlineData("dll")]
    public void Code_whose_translation_throws_is_interpreted(string engine)
    {
        Seen seen = EveryEngine.Run(engine, Sum, options: Broken(verifies: false));

        Assert.Equal((0, "500500", ""), (seen.Status, seen.Text, seen.Error));
    }

    [Theory]
    [InlineData("jit")]
    [InlineData("dll")]
    public void Under_verification_a_translation_that_throws_is_a_failure(string engine) =>
        Assert.Throws<InvalidOperationException>(() => EveryEngine.Run(engine, Sum, options: Broken(verifies: true)));

    [Fact]
    public void The_statistics_tell_once_of_a_region_that_could_not_be_compiled()
    {
        string[] lines = StatisticsOf(Broken(verifies: false));

        Assert.Single(lines, "not compiled, so interpreted: the region at 0x00000: selects is broken");
        Assert.Contains("interpreted:  4,002 instructions", lines);
    }

    [Fact]
    public void The_statistics_time_each_stage_and_RyuJIT_apart()
    {
        string[] stages =
        [
            .. StatisticsOf(new TranslationOptions())
                .Where(line => line.StartsWith(' ') && line.EndsWith(" ms", StringComparison.Ordinal))
                .Select(line => line.Trim().Split(' ')[0]),
        ];

        Assert.Equal(["plan", "lift"], stages[..2]);
        Assert.Single(stages, "forward-loads");
        Assert.Equal(["emit", "RyuJIT"], stages[^2..]);
    }

    [Fact]
    public void Runs_that_each_patch_another_cell_keep_a_bounded_number_of_regions()
    {
        const int Cells = 3 * Tiering.MaxCachedPerEntry;
        string body = string.Concat(Enumerable.Repeat("addi r0 1\n", Cells));
        KarmaProgram program = KarmaProgram.Assemble($"{body}ret 0\nend 0");
        Executable shared = program.Executables.For(new RunSettings { Unattended = true }, Engine.Jit);

        Assert.All(Enumerable.Range(0, Cells), cell =>
        {
            using KarmaInstance plain = program.Instantiate(new() { Engine = Engine.Jit });
            using KarmaInstance patched = program.Instantiate(new() { Engine = Engine.Jit });
            patched.Memory[cell] += 5;
            Assert.Equal((Cells, Cells + 5), (plain.GetFunction<int>(0)(), patched.GetFunction<int>(0)()));
        });

        Assert.Equal((Cells + 1, Tiering.MaxCachedPerEntry), (shared.Statistics.Regions, shared.CachedRegions));
    }

    [Fact]
    public void Past_its_size_the_cache_drops_what_was_used_least_recently()
    {
        var store = new RegionStore();
        for (uint entry = 0; entry < 100; entry++)
        {
            store.Add(new JitRegion(new Job(entry), code: null, [], [], []) { Cost = 10 }, maxBytes: 35);
            store.Find(0, _ => true);
        }

        Assert.Equal([0, 98, 99], Enumerable.Range(0, 100).Where(at => store.Find((uint)at, _ => true) is not null));
    }

    private static TranslationOptions Broken(bool verifies) => new()
    {
        Verifies = verifies,
        AfterPass = (pass, _, _) =>
        {
            if (pass == "selects")
            {
                throw new InvalidOperationException("selects is broken");
            }
        },
    };

    private static string[] StatisticsOf(TranslationOptions options)
    {
        var executable = new Executable(Sum, new RunSettings(), Engine.Jit, options);
        using Machine machine = executable.Start(new GuestConsole(Stream.Null, Stream.Null, Stream.Null));
        return StatisticsText.Of(executable, executable.Run(machine), TimeSpan.Zero).Split('\n');
    }
}
