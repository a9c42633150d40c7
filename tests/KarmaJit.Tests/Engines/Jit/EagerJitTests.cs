using System.Text;
using KarmaJit.Engines.Jit;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.IO;
using KarmaJit.Runtime.Settings;
using KarmaJit.Tests.Support;
using KarmaJit.Tests.Translation;
using KarmaJit.Translation;

namespace KarmaJit.Tests.Engines.Jit;

public class EagerJitTests
{
    // The budget of a program of a few thousand instructions, and the region that overdraws it.
    private const int MaxIlBytes = 400_000;

    private static string EndlessLongLoop => SlowShapes.LongLoop(branches: 800, trips: 0);

    [Fact]
    public void A_timeout_ends_a_run_that_keeps_compiling()
    {
        Ending ending = Run(EndlessLongLoop, new RunSettings { TimeoutMilliseconds = 20 }).Ending;

        Assert.Equal((EndingKind.TimeLimit, "the time limit was reached"), (ending.Kind, ending.Cause));
    }

    [Fact]
    public void A_cancellation_in_the_middle_of_a_translation_ends_the_run_before_the_next()
    {
        using var cancellation = new CancellationTokenSource();
        var options = new TranslationOptions { AfterPass = (_, _, _) => cancellation.Cancel() };

        Result run = Run(EndlessLongLoop, new RunSettings { Cancellation = cancellation.Token }, options);

        Assert.Equal((EndingKind.Cancelled, "the run was cancelled"), (run.Ending.Kind, run.Ending.Cause));
        Assert.InRange(run.Statistics.Regions, 0, 1);
    }

    [Fact]
    public void A_long_loop_does_not_get_new_regions_on_every_trip() =>
        AssertBounded(SlowShapes.LongLoop(branches: 800, trips: 300), "240000");

    [Fact]
    public void A_loop_is_not_compiled_again_for_every_cell_that_is_patched() =>
        AssertBounded(SlowShapes.PatchEachCell(600), $"{5 * 600 * 601 / 2}");

    [Fact]
    public void Many_callers_do_not_each_get_a_copy_of_their_function() =>
        AssertBounded(SlowShapes.ManyCallers(400), $"{400 * 2 * 48}");

    private static void AssertBounded(string source, string output)
    {
        Result run = Run(source, new RunSettings());

        Assert.Equal((EndingKind.Exited, output), (run.Ending.Kind, run.Output));
        Assert.InRange(run.Statistics.IlBytes, 1, MaxIlBytes);
    }

    private static Result Run(string source, RunSettings settings, TranslationOptions options = null)
    {
        var output = new MemoryStream();
        var executable = new Executable(KarmaSource.Brief(source), settings, Engine.Jit, options);
        using Machine machine = executable.Start(new GuestConsole(Stream.Null, output, Stream.Null));
        executable.Run(machine);
        return new Result(machine.Ending, Encoding.UTF8.GetString(output.ToArray()), executable.Statistics);
    }

    private sealed record Result(Ending Ending, string Output, JitStatistics Statistics);
}
