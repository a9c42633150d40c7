using KarmaJit.Engines.Jit;
using KarmaJit.Guests;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.IO;
using KarmaJit.Runtime.Settings;
using KarmaJit.Tests.Support;
using KarmaJit.Translation;

namespace KarmaJit.Tests.Engines.Jit;

public class CompilingTests
{
    [Fact]
    public void A_region_that_is_one_long_expression_compiles_for_a_thread_with_little_stack()
    {
        string chain = string.Concat(Enumerable.Repeat("muli r0 -1 | ", 2900));
        LoadedProgram program = KarmaSource.Brief($"syscall r0 100 | {chain} syscall r0 102 | syscall r0 0");
        string output = null;
        var thread = new Thread(() => output = EveryEngine.Run("jit", program, "5"u8.ToArray()).Text, 256 << 10);

        thread.Start();
        thread.Join();

        Assert.Equal("5", output);
    }

    [Fact]
    public void A_function_that_one_run_compiled_for_a_hot_loop_is_not_compiled_again_by_the_next()
    {
        LoadedProgram program = KarmaSource.Brief("lc r0 0 | top: addi r0 1 | cmpi r0 9 | jl top | ret 0");
        var settings = new RunSettings();
        var cache = new CodeCache(
            () => program.Guest.CreateFrontEnd(program.Image, settings), metered: false, new TranslationOptions());

        Assert.Same(CompileInNewRun(), CompileInNewRun());
        Assert.Equal(1, cache.Statistics.Regions);

        Region CompileInNewRun()
        {
            using Machine machine =
                program.Image.Start(settings, new GuestConsole(Stream.Null, Stream.Null, Stream.Null));
            return cache.Compile(new LiveMachine(machine, profile: null), new Job(0) { Wanted = 1 });
        }
    }

    [Fact]
    public void A_function_is_found_too_large_for_one_method_only_once()
    {
        string body = string.Concat(Enumerable.Repeat("loadr r1 r0 0 | loadr r0 r1 0 | ", 900));
        LoadedProgram program = KarmaSource.Brief($"lc r2 0 | lc r3 0 | {body} syscall r0 0");
        var settings = new RunSettings();
        int attempts = 0;
        var options = new TranslationOptions { AfterPass = (stage, _, _) => attempts += stage == "lift" ? 1 : 0 };
        var cache = new CodeCache(() => program.Guest.CreateFrontEnd(program.Image, settings), metered: false, options);
        using Machine machine = program.Image.Start(settings, new GuestConsole(Stream.Null, Stream.Null, Stream.Null));

        Assert.Equal((2, 1), (AttemptsAt(0), AttemptsAt(1)));

        int AttemptsAt(uint entry)
        {
            attempts = 0;
            DeepWork.ForEach(1, _ => cache.Compile(new LiveMachine(machine, profile: null), new Job(entry)));
            return attempts;
        }
    }
}
