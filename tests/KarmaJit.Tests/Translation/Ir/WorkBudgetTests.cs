using KarmaJit.Engines.Aot;
using KarmaJit.Engines.Jit;
using KarmaJit.Guests;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.IO;
using KarmaJit.Runtime.Settings;
using KarmaJit.Sources;
using KarmaJit.Tests.Support;
using KarmaJit.Translation;
using KarmaJit.Translation.Ir;
using KarmaJit.Translation.Passes;

namespace KarmaJit.Tests.Translation.Ir;

public class WorkBudgetTests
{
    // As a tree, the value has 2^60 leaves.
    private static readonly LoadedProgram Squares = KarmaSource.Brief(
        $"load r0 seed | {string.Concat(Enumerable.Repeat("mov r2 r0 0 | shri r2 1 | xor r0 r2 0 | ", 60))}"
        + "syscall r0 102 | syscall r0 0 | seed: uint32 1");

    [Fact]
    public void An_exponential_pass_is_stopped_and_its_region_is_compiled_without_it()
    {
        (Dispatcher run, JitStatistics statistics, string output) = Run(With(new Step("planted", WalkAsTrees)));

        Assert.Equal(("1", 0L, 1), (output, run.Interpreted, statistics.Regions));
        Assert.Empty(statistics.Failures);
    }

    [Fact]
    public void A_region_that_cannot_do_without_an_exponential_pass_is_interpreted()
    {
        (_, JitStatistics statistics, string output) =
            Run(With(new Step("planted", WalkAsTrees) { IsRequired = true }));

        Assert.Equal(("1", 0), (output, statistics.Regions));
        Assert.Equal(["0x00000: translating it takes too much work"], statistics.Failures);
    }

    [Fact]
    public void Attempts_that_are_refuted_for_ever_use_the_budget_up()
    {
        var step = new Step("planted", graph => graph.Assumptions.AreRefuted = true);

        (_, JitStatistics statistics, string output) = Run(With(step));

        Assert.Equal(("1", 1), (output, statistics.Regions));
    }

    [Fact]
    public void A_program_whose_regions_all_use_their_budgets_up_is_left_to_the_floor()
    {
        const int Functions = 400;
        IEnumerable<int> all = Enumerable.Range(0, Functions);
        string body = string.Concat(Enumerable.Repeat("addi r2 1 | ", 50));
        LoadedProgram program = KarmaSource.Brief(
            $"{string.Concat(all.Select(i => $"calli f{i} | "))} syscall r2 102 | syscall r0 0"
            + string.Concat(all.Select(i => $" | f{i}: {body} ret 0")));
        int attempts = 0;
        var greedy = new Step("planted", graph =>
        {
            Interlocked.Increment(ref attempts);
            graph.Budget.Spend(1_000_000);
            return false;
        });

        Assert.Equal("20000", EveryEngine.Run("dll", program, options: With(greedy)).Text);
        Assert.InRange(attempts, 1, Functions / 2);
    }

    [Fact]
    public void Compiling_warns_of_a_region_that_it_leaves_to_the_interpreter()
    {
        List<Diagnostic> warnings = [];
        var broken = new Step("planted", _ => throw new InvalidOperationException("it broke"));
        TranslationOptions options = With(broken) with
        {
            Verifies = false,
            Failed = failure => warnings.Add(AssemblyCompiler.WarningOf(failure, Squares, "test.krm")),
        };

        Assert.Equal("1", EveryEngine.Run("dll", Squares, options: options).Text);
        Assert.Equal("the code at 0x00000 (test.krm:1) was not compiled: it broke", warnings[0].Message);
    }

    [Fact]
    public void A_timeout_holds_while_a_translation_is_stuck()
    {
        using var released = new ManualResetEventSlim();
        TranslationOptions options = With(new Step("planted", _ => released.Wait(Timeout.Infinite)));
        var executable = new Executable(Squares, new RunSettings { TimeoutMilliseconds = 50 }, Engine.Jit, options);
        using Machine machine = executable.Start(new GuestConsole(Stream.Null, Stream.Null, Stream.Null));

        executable.Run(machine);
        released.Set();

        Assert.Equal((EndingKind.TimeLimit, "the time limit was reached"), (machine.Ending.Kind, machine.Ending.Cause));
    }

    [Fact]
    public void An_abandoned_translation_stops_in_the_middle_of_a_pass()
    {
        var budget = new WorkBudget(long.MaxValue, isAbandoned: () => true);

        Assert.Throws<OperationCanceledException>(() => budget.Spend(100_000));
    }

    private static TranslationOptions With(Step planted) => new() { Steps = [planted, .. Optimizer.Steps] };

    private static bool WalkAsTrees(Graph graph)
    {
        graph.Blocks.ForEach(block => block.Statements.ForEach(Walk));
        return false;

        static void Walk(Node node) => Array.ForEach(node.Inputs, Walk);
    }

    private static (Dispatcher, JitStatistics, string) Run(TranslationOptions options)
    {
        var output = new MemoryStream();
        var executable = new Executable(Squares, new RunSettings(), Engine.Jit, options);
        using Machine machine = executable.Start(new GuestConsole(Stream.Null, output, Stream.Null));
        Dispatcher run = executable.Run(machine);
        return (run, executable.Statistics, System.Text.Encoding.UTF8.GetString(output.ToArray()));
    }
}
