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
    public void Code_is_found_too_large_for_one_method_only_once_and_the_code_beside_it_stays_whole()
    {
        string body = string.Concat(Enumerable.Repeat("loadr r1 r0 0 | loadr r0 r1 0 | ", 900));
        string beside = string.Concat(Enumerable.Repeat("add r1 r2 0 | xor r2 r1 0 | ", 1000));
        LoadedProgram program =
            KarmaSource.Brief($"jne big | {beside} syscall r0 0 | big: lc r2 0 | jmp on | on: {body} syscall r0 0");
        var settings = new RunSettings();
        int attempts = 0;
        var options = new TranslationOptions { AfterPass = (stage, _, _) => attempts += stage == "lift" ? 1 : 0 };
        var cache = new CodeCache(() => program.Guest.CreateFrontEnd(program.Image, settings), metered: false, options);
        using Machine machine = program.Image.Start(settings, new GuestConsole(Stream.Null, Stream.Null, Stream.Null));

        Assert.Equal(2, Compile(2004).Attempts);
        Assert.Equal(1, Compile(2002).Attempts);
        Assert.Equal((1, 2001), Compile(1));

        (int Attempts, int Cells) Compile(uint entry)
        {
            attempts = 0;
            Region region = null;
            DeepWork.ForEach(1, _ => region = cache.Compile(new LiveMachine(machine, profile: null), new Job(entry)));
            return (attempts, region.BakedCells.Length);
        }
    }

    [Fact]
    public void A_run_with_much_to_compile_gives_way_to_one_that_has_no_worker()
    {
        const int Functions = 20;
        IEnumerable<int> numbers = Enumerable.Range(0, Functions);
        LoadedProgram program = KarmaSource.Brief(string.Concat(numbers.Select(i => $"f{i}: ret 0 | "))
            + string.Concat(numbers.Select(i => $"calli f{i} | ")) + "syscall r0 0");
        var settings = new RunSettings();
        var team = new Team(size: 1);
        using ManualResetEventSlim isHeld = new(), mayGoOn = new();
        CodeCache busyCache = CacheWith(new TranslationOptions { AfterPass = (_, _, _) => Hold() });
        using Machine busyMachine = Start(), otherMachine = Start();
        using BackgroundJit busy = new(busyCache, team), other = new(CacheWith(new TranslationOptions()), team);

        // A source takes no reports in its first moments.
        Thread.Sleep(2 * Tiering.PatienceMilliseconds);
        Until(() => Report(busy, busyMachine, 0) || isHeld.IsSet);
        Assert.All(numbers, i => Assert.False(Report(busy, busyMachine, i)));
        Assert.False(Report(other, otherMachine, 0));
        mayGoOn.Set();
        Until(() => Report(other, otherMachine, 0));

        Assert.Equal(1, busyCache.Statistics.Regions);

        void Hold()
        {
            isHeld.Set();
            mayGoOn.Wait();
        }

        CodeCache CacheWith(TranslationOptions options) =>
            new(() => program.Guest.CreateFrontEnd(program.Image, settings), metered: false, options);

        Machine Start() => program.Image.Start(settings, new GuestConsole(Stream.Null, Stream.Null, Stream.Null));

        static void Until(Func<bool> holds) => Assert.True(SpinWait.SpinUntil(holds, TimeSpan.FromMinutes(2)));

        static bool Report(BackgroundJit source, Machine machine, int address)
        {
            machine.Pc = (uint)address;
            return source.Find(machine, out _) is not null;
        }
    }
}
