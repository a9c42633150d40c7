using System.Runtime.InteropServices;
using KarmaJit.Bench.Processes;

namespace KarmaJit.Bench.Reporting;

internal static class Hardware
{
    private const string CpuInfo = "/proc/cpuinfo";

    public static string Describe()
    {
        string? model = File.Exists(CpuInfo)
            ? File.ReadLines(CpuInfo).FirstOrDefault(line => line.StartsWith("model name", StringComparison.Ordinal))
            : null;
        string processor = model?.Split(':', 2)[1].Trim() ?? RuntimeInformation.ProcessArchitecture.ToString();
        string gcc = new Launch("gcc", "-dumpfullversion", "-dumpversion").Run().LastLine;
        return $"{Environment.ProcessorCount} cores of {processor}, {RuntimeInformation.OSDescription}, "
            + $"{RuntimeInformation.FrameworkDescription}, gcc {gcc}";
    }
}
