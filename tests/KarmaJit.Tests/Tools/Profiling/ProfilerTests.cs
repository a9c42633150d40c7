using KarmaJit.Fuzz.Checking;
using KarmaJit.Fuzz.Generating;
using KarmaJit.Guests;
using KarmaJit.Machines;
using KarmaJit.Runtime.IO;
using KarmaJit.Runtime.Settings;
using KarmaJit.Tests.Support;
using KarmaJit.Tools.Profiling;

namespace KarmaJit.Tests.Tools.Profiling;

public class ProfilerTests
{
    // Each of 100,000 rounds takes 4 instructions in main, 3 in outer and 6 in inner.
    private const string Nested = """
        inner: addi r0 1
            addi r0 1
            ret 0
        outer: calli inner
            calli inner
            ret 0
        main: lc r1 100000
        again: calli outer      # <b>&
            subi r1 1
            cmpi r1 0
            jne again
            syscall r0 0
        end main
        """;

    public static TheoryData<Engine> EveryEngine => [.. Enum.GetValues<Engine>()];

    [Theory]
    [MemberData(nameof(EveryEngine))]
    public void Functions_and_lines_get_exact_counts(Engine engine)
    {
        Profile profile = ProfileOf(KarmaSource.Load(Nested), engine);

        Assert.Equal(
            [("inner", 600_000), ("main", 400_002), ("outer", 300_000)],
            profile.Functions.Select(function => (function.Name, function.Steps)));
        Assert.Equal(
            [200_000, 200_000, 200_000, 100_000, 100_000, 100_000, 1, 100_000, 100_000, 100_000, 100_000, 1],
            profile.Lines.OrderBy(line => line.Line).Select(line => line.Steps));
    }

    [Fact]
    public void Blocks_that_are_patched_or_left_half_way_are_counted_as_the_interpreter_counts_them()
    {
        string[] cases = [.. KarmaSource.ConformanceCases().Where(path =>
            Path.GetFileName(path).Split('-') is ["patch" or "run" or "ret", ..] or ["fault", "div" or "storer", ..])];

        Assert.NotEmpty(cases);
        Assert.All(cases, path =>
            AssertSameCounts(ProgramLoader.Load(path, new LoadOptions { Dialect = KarmaSource.DialectOf(path) })));
    }

    [Theory]
    [InlineData("samples/pi.krm")]
    [InlineData("samples/julia.krm")]
    [InlineData("samples/lab/fibonacci.dis")]
    [InlineData("samples/karambit/life.asm")]
    [InlineData("samples/nabla/primes.asm")]
    [InlineData("bench/workloads/nabla/fib.asm")]
    public void Compiled_code_counts_a_long_run_as_the_interpreter_does(string path) =>
        AssertSameCounts(ProgramLoader.Load(Checkout.PathOf(path), new LoadOptions()));

    [Fact]
    public void Compiled_code_counts_random_programs_as_the_interpreter_does() => Assert.All(
        Enumerable.Range(0, 20),
        number => AssertSameCounts(
            FuzzCase.Draw(Generator.Named("karma"), new Dice(seed: 1, number)).Load(), FuzzCase.StepBudget));

    [Fact]
    public void The_sampled_tree_has_the_shape_of_the_calls_and_about_their_weights()
    {
        Profile profile = ProfileOf(KarmaSource.Load(Nested), Engine.Jit);

        CallTree main = Assert.Single(profile.Calls.Callees);
        CallTree outer = Assert.Single(main.Callees);
        CallTree inner = Assert.Single(outer.Callees);
        Assert.Equal(
            ["main", "outer", "inner"],
            new[] { main, outer, inner }.Select(call => profile.Table.NameOf(call.Function)));
        Assert.Equal(profile.Steps, main.Steps);
        Assert.InRange(profile.ShareOf(inner.Steps), 30, 62);
    }

    [Fact]
    public void Recursion_is_folded_into_one_frame()
    {
        Profile profile = ProfileOf(
            KarmaSource.Load("ping: calli pong\npong: calli ping\nmain: calli ping\nend main"),
            Engine.Interpreter,
            steps: 1000);

        Assert.Empty(profile.Calls.Callees.Single().Callees.Single().Callees.Single().Callees);
    }

    [Fact]
    public void A_function_that_only_a_computed_call_reaches_is_found_in_an_image()
    {
        LoadedProgram image = KarmaSource.Load(
            KarmaSource.Image("main: la r0 f\ncall r1 r0 0\nsyscall r0 0\nf: ret 0\nend main").ToFile());

        Assert.Equal(
            [("main", 3), ("ref_3", 1)],
            ProfileOf(image, Engine.Auto).Functions.Select(function => (function.Name, function.Steps)));
    }

    [Fact]
    public void The_command_prints_the_busiest_rows_and_writes_a_page_in_which_source_stays_text()
    {
        using var folder = new TempFolder();

        CommandResult result = Command.Run(
            "profile", folder.Write("a&b.krm", Nested), "--top", "1", "--html", folder.PathOf("page.html"));

        Assert.Equal(
            new CommandResult(0, "", """

                1,300,002 instructions

                instructions   share  function
                     600,000   46.2%  inner
                     700,002   53.8%  (2 more)

                instructions   share  line
                     200,000   15.4%  a&b.krm:1  inner: addi r0 1
                   1,100,002   84.6%  (11 more)

                """),
            result);
        string page = File.ReadAllText(folder.PathOf("page.html"));
        Assert.Contains("# &lt;b&gt;&amp;", page);
        Assert.DoesNotMatch("<b>|a&b|<script|src=|href=\"[^#]", page);
    }

    [Fact]
    public void A_run_that_faults_is_profiled_up_to_the_fault()
    {
        CommandResult result = Command.Run(["profile", "-"], "lc r0 1\ndivi r0 0\nend 0");

        Assert.Equal(70, result.Status);
        Assert.Matches("(?s)division by zero.*\n2 instructions\n", result.Error);
    }

    private static void AssertSameCounts(LoadedProgram program, long steps = 200_000) => Assert.Equal(
        ProfileOf(program, Engine.Interpreter, steps).Counts.OrderBy(count => count.Key),
        ProfileOf(program, Engine.Jit, steps).Counts.OrderBy(count => count.Key));

    private static Profile ProfileOf(LoadedProgram program, Engine engine, long steps = RunSettings.Unlimited)
    {
        var settings = new RunSettings { MaxSteps = steps, NoSleep = true, Unattended = true, Seed = 1 };
        using var profiler = new Profiler(
            program, settings, engine, new GuestConsole(Stream.Null, Stream.Null, Stream.Null));
        return profiler.Run();
    }
}
