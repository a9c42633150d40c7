using System.Runtime.Loader;
using KarmaJit.Engines.Aot;
using KarmaJit.Engines.Jit;
using KarmaJit.Guests;
using KarmaJit.Machines;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.IO;
using KarmaJit.Runtime.Settings;

namespace KarmaJit.Bench.Workloads;

/// <summary>Loads, compiles and runs programs inside the benchmark's process.</summary>
internal static class Programs
{
    private const string AssemblyName = "Benchmarked";

    public static IEnumerable<string> WorkloadNames => Workload.All.Select(workload => workload.Name);

    public static LoadedProgram Load(string source) => ProgramLoader.Load(source, new LoadOptions());

    public static int Run(Executable executable, byte[] input, Stream? output = null)
    {
        var console = new GuestConsole(new MemoryStream(input), output ?? Stream.Null, Stream.Null);
        using Machine machine = executable.Start(console);
        executable.Run(machine);
        return machine.Ending!.Status;
    }

    public static byte[] Compile(LoadedProgram program)
    {
        var assembly = new MemoryStream();
        AssemblyCompiler.Compile(program, new RunSettings(), AssemblyName, assembly);
        return assembly.ToArray();
    }

    /// <summary>A compiled program as a function from its input to its status.</summary>
    public static Func<byte[], int> Open(byte[] assembly)
    {
        Func<Stream, Stream, Stream, int> run = CompiledAssembly.Load(new AssemblyLoadContext(null), assembly);
        return input => run(new MemoryStream(input), Stream.Null, Stream.Null);
    }
}
