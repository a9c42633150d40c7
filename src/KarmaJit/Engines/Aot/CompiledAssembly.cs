using System.Reflection;
using System.Runtime.Loader;

namespace KarmaJit.Engines.Aot;

/// <summary>Runs what <see cref="AssemblyCompiler"/> wrote inside this process, through its public face.</summary>
internal static class CompiledAssembly
{
    /// <summary>The program, as a function from its input, output and error streams to its exit status.</summary>
    public static Func<Stream, Stream, Stream, int> Load(AssemblyLoadContext context, byte[] assembly)
    {
        MethodInfo run = context.LoadFromStream(new MemoryStream(assembly)).GetExportedTypes().Single().GetMethod("Run")!;
        return run.CreateDelegate<Func<Stream, Stream, Stream, int>>();
    }
}
