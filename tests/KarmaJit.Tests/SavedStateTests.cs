using System.Text;
using KarmaJit.Tests.Support;

namespace KarmaJit.Tests;

public class SavedStateTests
{
    // Each of these has state that memory and the registers do not show.
    private const string Branches = "top: addi r1 1 | cmpi r1 3 | jl top | syscall r1 102 | syscall r0 0";
    private const string Reads = "syscall r1 100 | syscall r2 100 | syscall r3 100 | syscall r4 104 | syscall r0 0";
    private const string ReturnsAstray = "push r0 5000 | ret 0 | syscall r0 0";
    private const string Patches = """
        top: addi r1 1 | load r2 top | addi r2 1 | store r2 top | cmpi r1 10 | jl top | syscall r1 102 | syscall r0 0
        """;

    [Theory]
    [InlineData(Branches, "")]
    [InlineData(Reads, "12 34 x")]
    [InlineData(ReturnsAstray, "")]
    [InlineData(Patches, "")]
    public void A_copy_made_at_any_step_ends_as_the_original_does(string source, string text)
    {
        KarmaProgram program = Load(source);
        var whole = new MemoryStream();
        RunResult expected = program.Run(Input(text), whole, new() { Engine = Engine.Interpreter });
        foreach (Engine engine in Enum.GetValues<Engine>())
        {
            for (long steps = 0; steps <= expected.Steps; steps++)
            {
                (MemoryStream input, MemoryStream output) = (Input(text), new MemoryStream());
                using KarmaInstance original = program.Instantiate(new() { Engine = engine }, input, output);
                using KarmaInstance copy = Load(source).Instantiate(new() { Engine = engine }, input, output);
                RunResult first = original.Run(steps);

                copy.Restore(original.Save());

                RunResult result = copy.Run();
                string notes = first.Outcome == RunOutcome.StepLimit ? NotesOf(first) : "";
                Assert.Equal(
                    (expected.Outcome, expected.Address, expected.Messages),
                    (result.Outcome, result.Address, notes + result.Messages));
                Assert.Equal(expected.Registers, result.Registers);
                Assert.Equal(whole.ToArray(), output.ToArray());
            }
        }

        static string NotesOf(RunResult pause) =>
            pause.Messages[..pause.Messages.IndexOf("karma: stopped", StringComparison.Ordinal)];
    }

    [Theory]
    [InlineData(Engine.Interpreter)]
    [InlineData(Engine.Jit)]
    public void A_guest_that_has_ended_and_patched_itself_goes_back(Engine engine)
    {
        var output = new MemoryStream();
        using KarmaInstance guest = Load(Patches).Instantiate(new() { Engine = engine }, output: output);
        guest.Run(5);
        byte[] state = guest.Save();
        guest.Run();
        guest.Memory[700_000] = 1;

        guest.Restore(state);

        Assert.Equal(state, guest.Save());
        Assert.Equal((RunOutcome.Exited, 0u), (guest.Run().Outcome, guest.Memory[700_000]));
        Assert.Equal("1010"u8, output.ToArray());
    }

    [Fact]
    public void Restored_code_takes_the_place_of_what_was_compiled()
    {
        KarmaProgram program = KarmaProgram.Assemble(Functions.In("classic"));
        using KarmaInstance patched = program.Instantiate(), guest = program.Instantiate(new() { Engine = Engine.Jit });
        patched.Memory[patched.AddressOf("answer")]++;
        Func<uint> answer = guest.GetFunction<uint>("answer");
        Assert.Equal(41u, answer());

        guest.Restore(patched.Save());

        Assert.Equal(42u, answer());
    }

    [Fact]
    public void A_state_of_version_1_is_read()
    {
        // Branches, between its third 'cmpi' and the 'jl'.
        const string Stored = """
            S2FybWFTdGF0ZQABeSuKa9Y7f3UAAAAAAwAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA
            AAAAAAAAAAAAAAAAAP//DwACAAAAAAAAAAAAAAAAAAAA//////////8AAAAAAQAAAAAAAAAAAAAAAAAABQAA
            AAAAAAABABADAwAQHAAAACJmABABAAAAAQAAAABMdkmEa3uK4w==
            """;
        using KarmaInstance guest = Load(Branches).Instantiate();

        guest.Restore(Convert.FromBase64String(Stored));

        RunResult result = guest.Run(100);
        Assert.Equal((RunOutcome.Exited, 3L, 3ul), (result.Outcome, result.Steps, result.Registers[1]));
    }

    [Fact]
    public void Bytes_that_do_not_suit_are_refused_with_the_reason_and_change_nothing()
    {
        using KarmaInstance guest = Load(Branches).Instantiate(), other = Load(Patches).Instantiate();
        byte[] early = guest.Save();
        guest.Run(2);
        byte[] before = guest.Save();

        Assert.StartsWith("These bytes are not a state", Refusal([]));
        Assert.StartsWith("The state is of another program", Refusal(other.Save()));
        Assert.StartsWith("The state is damaged", Refusal(early[..^1]));
        Assert.StartsWith("The state is damaged", Refusal([.. early[..40], 9, .. early[41..]]));
        Assert.StartsWith("The state was saved by a later release", Refusal([.. early[..11], 2, .. early[12..]]));
        Assert.Equal(before, guest.Save());

        string Refusal(byte[] state) => Assert.Throws<ArgumentException>(() => guest.Restore(state)).Message;
    }

    [Fact]
    public void A_handler_can_neither_save_nor_restore()
    {
        using KarmaInstance guest = Load(".syscall 7 | syscall r0 7 | syscall r0 0").Instantiate();
        byte[] state = guest.Save();

        guest.Serve(7, _ => guest.Save());
        Assert.EndsWith("but not Save.", Assert.Throws<InvalidOperationException>(() => guest.Run()).Message);
        guest.Serve(7, _ => guest.Restore(state));
        Assert.EndsWith("but not Restore.", Assert.Throws<InvalidOperationException>(() => guest.Run()).Message);
    }

    private static MemoryStream Input(string text) => new(Encoding.ASCII.GetBytes(text));

    private static KarmaProgram Load(string brief) =>
        KarmaProgram.Assemble($".dialect classic\n{brief.Replace('|', '\n')}\nend 0");
}
