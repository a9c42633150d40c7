using System.Text;
using KarmaJit.Engines.Jit;
using KarmaJit.Guests;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.IO;
using KarmaJit.Runtime.Settings;
using KarmaJit.Tests.Support;
using KarmaJit.Translation;

namespace KarmaJit.Tests.Engines.Jit;

public sealed class RevisionTests
{
    [Fact]
    public void A_guard_that_keeps_failing_costs_its_own_guess_and_no_other()
    {
        // The first store is guessed to be below the stack, and is in it.
        (Training lessons, long interpreted) = Run(
            """
            syscall r3 100 | calli f | syscall r0 0
            f: push r1 0 | storer r2 r3 5000 | storer r2 r4 9000 | pop r1 0
            addi r0 1 | cmpi r0 100000 | jl f | ret 0
            """,
            "1043574");

        Assert.Single(lessons.FailedGuesses);
        Assert.DoesNotContain(true, lessons.Regions.Values);
        Assert.InRange(interpreted, 1, 10_000);
    }

    [Fact]
    public void A_region_that_keeps_leaving_for_code_that_had_not_run_gets_that_code()
    {
        (Training lessons, long interpreted) = Run(
            """
            top: cmpi r0 5000 | jl next | addi r1 1
            next: addi r0 1 | cmpi r0 100000 | jl top | syscall r0 0
            """,
            "");

        Assert.Single(lessons.Regions);
        Assert.InRange(interpreted, 1, 10_000);
    }

    [Fact]
    public void A_long_straight_loop_gets_hot_in_fewer_turns_than_a_short_one()
    {
        string body = string.Concat(Enumerable.Repeat("add r1 r0 0 | xor r2 r1 0 | ", 200));

        (_, long interpreted) = Run($"top: {body} addi r0 1 | cmpi r0 1000 | jl top | syscall r0 0", "");

        Assert.InRange(interpreted, 1, 50 * 403);
    }

    [Theory]
    [InlineData(20, new uint[] { 1 })]
    [InlineData(5000, new uint[] { 1, 2 })]
    public void An_inner_loop_gets_a_region_of_its_own_only_while_the_outer_one_is_cold(int turns, uint[] entries)
    {
        (Training lessons, _) = Run(
            $"""
            lc r0 0 | outer: lc r1 0
            inner: xor r2 r1 0 | addi r1 1 | cmpi r1 {turns} | jl inner
            addi r0 1 | cmpi r0 5000 | jl outer | syscall r0 0
            """,
            "");

        Assert.Equal(entries, lessons.Regions.Keys);
    }

    private static (Training Lessons, long Interpreted) Run(string source, string input)
    {
        LoadedProgram program = KarmaSource.Brief(source);
        var settings = new RunSettings();
        var cache = new CodeCache(
            () => program.Guest.CreateFrontEnd(program.Image, settings), metered: false, new TranslationOptions());
        var console = new GuestConsole(new MemoryStream(Encoding.ASCII.GetBytes(input)), Stream.Null, Stream.Null);
        using Machine machine = program.Image.Start(settings, console);
        var lessons = new Training();
        var pace = new TrainingPace(Tiering.ArrivalsPerReport, HeadStart: 0, StepsPerRegion: 0);
        var dispatcher = new Dispatcher(machine, new TrainingJit(cache, lessons, pace));
        dispatcher.Run();
        return (lessons, dispatcher.Interpreted);
    }
}
