using System.Text;
using KarmaJit.Guests;
using KarmaJit.Running;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.IO;

namespace KarmaJit.Tests.Nabla;

/// <summary>What a Nabla program left behind, once every engine has been seen to agree on it.</summary>
internal sealed record NablaRun(int Status, string Output, string Error)
{
    /// <summary>A register of the first context.</summary>
    public long this[int register] => Convert.ToInt64(Error.Split('\n').Last(line => line.StartsWith($"r{register}=0x", StringComparison.Ordinal))[^16..], 16);

    public static NablaRun Of(string source, RunSettings settings = null, string input = "") => Of(Solace.Load(source), settings, input);

    public static NablaRun Of(LoadedProgram program, RunSettings settings = null, string input = "")
    {
        settings = (settings ?? new RunSettings()) with { PrintRegisters = true };
        NablaRun expected = On(Engine.Interpreter, program, settings, input);
        Assert.Equal(expected, On(Engine.Jit, program, settings, input));
        return expected;
    }

    public static NablaRun On(Engine engine, LoadedProgram program, RunSettings settings, string input = "")
    {
        var output = new MemoryStream();
        var error = new MemoryStream();
        var executable = new Executable(program, settings, engine);
        using Machine machine = executable.Start(new GuestConsole(new MemoryStream(Encoding.Latin1.GetBytes(input)), output, error));
        executable.Run(machine);
        return new NablaRun(machine.Ending.Status, Encoding.Latin1.GetString(output.ToArray()), Encoding.Latin1.GetString(error.ToArray()) + EndingText.Of(machine, program.Map));
    }

    /// <summary>Checks that the run ended normally, with these values from r0 up.</summary>
    public void AssertRegisters(params long[] values)
    {
        Assert.True(Status == 0, Error);
        Assert.Equal(values, Enumerable.Range(0, values.Length).Select(register => this[register]));
    }

    public void AssertFault(string message)
    {
        Assert.Contains(message, Error);
        Assert.Equal(70, Status);
    }
}
