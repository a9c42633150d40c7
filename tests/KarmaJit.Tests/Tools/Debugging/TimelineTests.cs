using System.Security.Cryptography;
using KarmaJit.Guests;
using KarmaJit.Machines;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.IO;
using KarmaJit.Runtime.Settings;
using KarmaJit.Tests.Support;
using KarmaJit.Tools.Debugging;

namespace KarmaJit.Tests.Tools.Debugging;

public class TimelineTests
{
    // Enough memory to hold the code, the data and the stacks of these programs on every machine.
    private const int BytesCompared = 1 << 15;

    [Theory]
    [InlineData("samples/hanoi.krm")]
    [InlineData("tests/conformance/framed/patch-own-block.krm")]
    [InlineData("tests/conformance/framed/fault-div-by-zero.krm")]
    [InlineData("samples/lab/fibonacci.dis")]
    [InlineData("samples/karambit/hello.tb")]
    [InlineData("tests/conformance/nabla/reg_yield.asm")]
    [InlineData("tests/conformance/nabla/reg_call.asm")]
    public void Going_back_and_forth_meets_the_same_states_and_writes_nothing_twice(string path)
    {
        LoadedProgram program =
            ProgramLoader.Load(Checkout.PathOf(path), new LoadOptions { DefaultDialect = "framed" });
        var output = new MemoryStream();
        using Machine machine = program.Image.Start(
            new RunSettings(), new GuestConsole(Stream.Null, output, Stream.Null));
        var timeline = new Timeline(machine, program.Guest.Inspector);
        List<string> states = [StateOf(machine)];
        while (states.Count < 400 && timeline.TryAdvance())
        {
            states.Add(StateOf(machine));
        }

        long written = machine.Output.Length;
        for (int step = states.Count - 2; step >= 0; step--)
        {
            Assert.True(timeline.TryRewind());
            Assert.Equal(states[step], StateOf(machine));
        }

        Assert.False(timeline.TryRewind());
        Assert.All(states.Skip(1), state => Assert.Equal((true, state), (timeline.TryAdvance(), StateOf(machine))));
        Assert.Equal(written, machine.Output.Length);
    }

    [Fact]
    public void The_history_holds_exactly_the_stated_number_of_steps()
    {
        LoadedProgram program = KarmaSource.Load("addi r15 -1\nend 0");
        using Machine machine = program.Image.Start(
            new RunSettings { MaxSteps = Timeline.MaxSteps + 77 },
            new GuestConsole(Stream.Null, Stream.Null, Stream.Null));
        var timeline = new Timeline(machine, new Inspector());

        while (timeline.TryAdvance())
        {
        }

        while (timeline.TryRewind())
        {
        }

        Assert.Equal(77, timeline.Now);
    }

    private static string StateOf(Machine machine)
    {
        Span<byte> memory = machine.MemoryBytes;
        int compared = Math.Min(memory.Length, BytesCompared);
        return $"{machine.Pc} {machine.Flags} {machine.Ending} "
            + $"{string.Join(',', machine.Registers())} {string.Join(',', machine.Backtrace())} "
            + Convert.ToHexString(SHA256.HashData([.. memory[..compared], .. memory[^compared..]]));
    }
}
