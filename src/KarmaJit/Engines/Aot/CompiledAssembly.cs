using System.Reflection;
using System.Runtime.Loader;

namespace KarmaJit.Engines.Aot;

/// <summary>Runs what <see cref="AssemblyCompiler"/> wrote inside this process, through its public face.</summary>
internal static class CompiledAssembly
{
    /// <summary>The program, as a function from its input, output and error streams to its exit status.</summary>
    public static Func<Stream, Stream, Stream, int> Load(AssemblyLoadContext context, byte[] assembly)
    {
        Type program = context.LoadFromStream(new MemoryStream(assembly)).EntryPoint!.DeclaringType!;
        MethodInfo run = program.GetMethod("Run", [typeof(Stream), typeof(Stream), typeof(Stream)])!;
        return run.CreateDelegate<Func<Stream, Stream, Stream, int>>();
    }
}
