using System.Text;
using KarmaJit.Guests;
using KarmaJit.Runtime.Settings;
using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Machines.Nabla;

/// <summary>What a Nabla program left behind, once every engine has been seen to agree on it.</summary>
internal sealed record NablaRun(int Status, string Output, string Error)
{
    /// <summary>A register of the first context.</summary>
    public long this[int register] => Convert.ToInt64(
        Error.Split('\n').Last(line => line.StartsWith($"r{register}=0x", StringComparison.Ordinal))[^16..], 16);

    public static NablaRun Of(string source, RunSettings settings = null, string input = "") =>
        Of(Solace.Load(source), settings, input);

    public static NablaRun Of(LoadedProgram program, RunSettings settings = null, string input = "")
    {
        settings = (settings ?? new RunSettings()) with { PrintRegisters = true };
        NablaRun expected = Interpreted(program, settings, input);
        Assert.All(EveryEngine.Names[1..], engine => Assert.Equal(expected, On(engine, program, settings, input)));
        return expected;
    }

    public static NablaRun Interpreted(LoadedProgram program, RunSettings settings, string input = "") =>
        On(EveryEngine.Names[0], program, settings, input);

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

    private static NablaRun On(string engine, LoadedProgram program, RunSettings settings, string input)
    {
        Seen seen = EveryEngine.Run(engine, program, Encoding.Latin1.GetBytes(input), settings);
        return new NablaRun(seen.Status, Encoding.Latin1.GetString(seen.Output), seen.Error);
    }
}
