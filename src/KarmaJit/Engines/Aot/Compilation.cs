using System.Runtime.InteropServices;
using System.Text;
using KarmaJit.Engines.Aot.Native;
using KarmaJit.Guests;
using KarmaJit.Runtime;
using KarmaJit.Runtime.Settings;
using KarmaJit.Sources;
using KarmaJit.Translation;

namespace KarmaJit.Engines.Aot;

/// <summary>
/// Compiles a program to files, for the command line. Every refusal is a <see cref="DiagnosticException"/>, and leaves
/// existing files as they were.
/// </summary>
internal sealed class Compilation(LoadedProgram program, RunSettings settings, TranslationOptions options)
{
    /// <summary>If set, an assembly is precompiled with it.</summary>
    public Toolchain? ReadyToRun { get; init; }

    /// <summary>Why .NET could not load an assembly of this name, or null if it could.</summary>
    public static string? ObjectionTo(string name) =>
        string.IsNullOrWhiteSpace(name) || name.AsSpan().ContainsAny(@":/\") ? "that cannot be an assembly's name"
        : IsFrameworkName(name) ? ".NET has an assembly of that name"
        : null;

    /// <summary>
    /// Writes an assembly with its runtimeconfig.json and, if wanted, its PDB. A device or a pipe gets the assembly
    /// alone.
    /// </summary>
    public void WriteAssembly(OutputSet files, string path, bool withSymbols, PublicFace face)
    {
        if (withSymbols && program.Map is null)
        {
            throw Refusal(
                path, "a PDB needs the program's source, and this is an image", "compile the source, or drop --pdb");
        }

        if (!files.Add(path).IsOrdinary)
        {
            files.Write(withSymbols
                ? throw Refusal(path, "a PDB cannot be put beside this", "name a file")
                : [Compile(NativeProject.AssemblyName, face)]);
            return;
        }

        if (!path.EndsWith(".dll", StringComparison.OrdinalIgnoreCase))
        {
            throw Refusal(
                path, "an assembly's name has to end in '.dll'", "add '.dll', or use --native for an executable");
        }

        string name = Path.GetFileNameWithoutExtension(path);
        if (ObjectionTo(name) is { } objection)
        {
            throw Refusal(path, objection, "choose another name");
        }

        files.Add(Path.ChangeExtension(path, "runtimeconfig.json"));
        var symbols = new MemoryStream();
        if (withSymbols)
        {
            files.Add(Path.ChangeExtension(path, "pdb"));
        }

        byte[] assembly = Compile(name, face, withSymbols ? symbols : null);
        string config = ReadyToRun is null ? AssemblyCompiler.RuntimeConfig : AssemblyCompiler.PrecompiledRuntimeConfig;
        files.Write([assembly, Encoding.UTF8.GetBytes(config), symbols.ToArray()]);
    }

    /// <summary>Writes one executable that needs no .NET.</summary>
    public void WriteExecutable(OutputSet files, string path, Toolchain toolchain)
    {
        files.Add(path, isExecutable: true);
        files.Write([NativeProject.BuildExecutable(Compile(NativeProject.AssemblyName, face: null), toolchain)]);
    }

    // A standalone karma has no framework folder to look into, so it refuses every name of .NET's kind.
    private static bool IsFrameworkName(string name) =>
        RuntimeEnvironment.GetRuntimeDirectory() == AppContext.BaseDirectory
        ? name.Split('.')[0].ToUpperInvariant() is "SYSTEM" or "MICROSOFT" or "MSCORLIB" or "NETSTANDARD"
            or "WINDOWSBASE"
        : Directory.EnumerateFiles(RuntimeEnvironment.GetRuntimeDirectory(), "*.dll")
            .Any(file => Path.GetFileNameWithoutExtension(file).Equals(name, StringComparison.OrdinalIgnoreCase));

    private static DiagnosticException Refusal(string path, string message, string help) =>
        new(ExitStatus.Usage, path, message, help);

    private byte[] Compile(string name, PublicFace? face, Stream? symbols = null)
    {
        var assembly = new MemoryStream();
        TranslationOptions translation = options with { IsPrecompiled = ReadyToRun is not null };
        AssemblyCompiler.Compile(program, settings, name, assembly, SymbolOptions.In(symbols), translation, face);
        return ReadyToRun is null ? assembly.ToArray() : NativeProject.BuildReadyToRun(assembly.ToArray(), ReadyToRun);
    }
}
