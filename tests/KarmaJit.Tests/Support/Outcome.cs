using System.Text;
using KarmaJit.Engines.Jit;
using KarmaJit.Guests;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.IO;
using KarmaJit.Runtime.Settings;

namespace KarmaJit.Tests.Support;

/// <summary>How a run ended, and the state that it left.</summary>
internal sealed record Outcome(
    Ending Ending, string Output, string Report, ulong[] Registers, uint Flags, byte[] Memory)
{
    public int Status => Ending.Status;

    /// <summary>
    /// The interpreter's outcome, once the JIT has left the same state and a compiled assembly has shown the same.
    /// </summary>
    public static Outcome OnEveryEngine(LoadedProgram program, RunSettings settings = null, string input = "")
    {
        settings = (settings ?? new()) with { PrintRegisters = true };
        byte[] keys = Encoding.UTF8.GetBytes(input);
        (Outcome expected, Outcome jit) = (Run(Engine.Interpreter), Run(Engine.Jit));
        Assert.Equal(
            (expected.Ending, expected.Output, expected.Report, expected.Flags),
            (jit.Ending, jit.Output, jit.Report, jit.Flags));
        Assert.True(
            expected.Memory.AsSpan().SequenceEqual(jit.Memory), "The JIT left other memory than the interpreter.");
        Seen dll = EveryEngine.Run("dll", program, keys, settings);
        Assert.Equal((expected.Status, expected.Output, expected.Report), (dll.Status, dll.Text, dll.Error));
        return expected;

        Outcome Run(Engine engine)
        {
            (MemoryStream output, MemoryStream error) = (new(), new());
            var executable = new Executable(program, settings, engine);
            using Machine machine = executable.Start(new GuestConsole(new MemoryStream(keys), output, error));
            executable.Run(machine);
            ulong[] registers = [.. Enumerable.Range(0, machine.RegisterCount).Select(machine.GetRegister)];
            string report = Encoding.UTF8.GetString(error.ToArray()) + EndingText.Of(machine, program.Map);
            return new Outcome(
                machine.Ending,
                Encoding.UTF8.GetString(output.ToArray()),
                report,
                registers,
                machine.Flags,
                machine.MemoryBytes.ToArray());
        }
    }
}
