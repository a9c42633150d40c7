using System.Runtime.Loader;
using System.Text;
using KarmaJit.Engines.Aot;
using KarmaJit.Engines.Jit;
using KarmaJit.Guests;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.IO;
using KarmaJit.Runtime.Settings;
using KarmaJit.Translation;

namespace KarmaJit.Tests.Support;

/// <summary>
/// What a user sees of a run. The error text holds the fault and, with <see cref="RunSettings.PrintRegisters"/>, the
/// registers.
/// </summary>
internal sealed record Seen(int Status, byte[] Output, string Error)
{
    public string Text => Encoding.UTF8.GetString(Output);
}

/// <summary>Runs a program on each engine, a whole compiled assembly among them.</summary>
internal static class EveryEngine
{
    public static readonly string[] Names = ["interpreter", "jit", "dll"];

    public static TheoryData<string> All => [.. Names];

    public static Seen Run(
        string engine,
        LoadedProgram program,
        byte[] input = null,
        RunSettings settings = null,
        TranslationOptions options = null)
    {
        (MemoryStream stdin, MemoryStream stdout, MemoryStream stderr) = (new(input ?? []), new(), new());
        var console = new GuestConsole(stdin, stdout, stderr);
        settings ??= new();
        int status = engine == "dll"
            ? RunCompiled(program, console, settings, options)
            : RunHere(new(program, settings, Enum.Parse<Engine>(engine, ignoreCase: true), options), program, console);
        return new Seen(status, stdout.ToArray(), Encoding.UTF8.GetString(stderr.ToArray()));
    }

    private static int RunHere(Executable executable, LoadedProgram program, GuestConsole console)
    {
        using Machine machine = executable.Start(console);
        executable.Run(machine);
        console.WriteError(EndingText.Of(machine, program.Map));
        return machine.Ending.Status;
    }

    private static int RunCompiled(
        LoadedProgram program, GuestConsole console, RunSettings settings, TranslationOptions options)
    {
        using var assembly = new MemoryStream();
        AssemblyCompiler.Compile(program, settings, "Test", assembly, options: options);
        var run = CompiledAssembly.Load(new AssemblyLoadContext(null), assembly.ToArray());
        return run(console.Input, console.Output, console.Error);
    }
}
