using System.Reflection;
using System.Runtime.Loader;
using KarmaJit.Engines.Aot;
using KarmaJit.Engines.Jit;
using KarmaJit.Guests;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.Hosting;
using KarmaJit.Runtime.IO;
using KarmaJit.Runtime.Settings;
using KarmaJit.Translation;

namespace KarmaJit.Fuzz.Checking;

/// <summary>Runs one case on each engine.</summary>
internal sealed class Runner(FuzzCase fuzzCase)
{
    private readonly LoadedProgram _program = fuzzCase.Load();

    private TranslationOptions Options => fuzzCase.Options with { Verifies = true };

    public Outcome Interpret(RunObserver? observer = null) => RunHere(fuzzCase.Settings, source: null, observer);

    /// <summary>Runs on the engine that compiles at once or, if the case has a threshold, on the default one.</summary>
    public Outcome Jit(RunSettings settings, Tally tally)
    {
        var cache = new CodeCache(() => _program.Guest.CreateFrontEnd(_program.Image, settings), settings.IsMetered, Options);
        int seed = fuzzCase.Program.Lines.Sum(line => line.Length);
        SeededAuto? auto = fuzzCase.Threshold > 0 ? new SeededAuto(cache, fuzzCase.Threshold, seed) : null;
        Outcome outcome = RunHere(settings, auto ?? (RegionSource)new EagerJit(cache), observer: null);
        tally.Add("jit: regions compiled", cache.Statistics.Regions);
        tally.Add("jit: programs run as auto", auto is null ? 0 : 1);
        tally.Add("jit: programs run as auto and translated again cautiously", auto is { WasCautious: true } ? 1 : 0);
        return outcome;
    }

    /// <summary>Compiles a whole assembly, and runs it as its entry point would but keeps the machine.</summary>
    public Outcome Dll(RunSettings settings)
    {
        using var file = new MemoryStream();
        AssemblyCompiler.Compile(_program, settings, "Fuzzed", file, options: Options);
        file.Position = 0;
        var context = new AssemblyLoadContext(null, isCollectible: true);
        Assembly assembly = context.LoadFromStream(file);
        var streams = Streams.For(fuzzCase);
        object compiled = New(ProgramTypes.ProgramName);
        object machine = Call(compiled, nameof(CompiledProgram.Start), New(typeof(GuestConsole).FullName!, streams.Input, streams.Output, streams.Error));
        object dispatcher = New(typeof(Dispatcher).FullName!, machine, compiled, null);
        Call(dispatcher, nameof(Dispatcher.Run));
        context.Unload();
        return new Outcome(machine, dispatcher, streams);

        object New(string type, params object?[] arguments) => Activator.CreateInstance(assembly.GetType(type, throwOnError: true)!, arguments)!;

        static object Call(object owner, string method, params object[] arguments) => owner.GetType().GetMethod(method)!.Invoke(owner, arguments)!;
    }

    private Outcome RunHere(RunSettings settings, RegionSource? source, RunObserver? observer)
    {
        var streams = Streams.For(fuzzCase);
        Machine machine = _program.Image.Start(settings, new GuestConsole(streams.Input, streams.Output, streams.Error));
        var dispatcher = new Dispatcher(machine, source, observer);
        dispatcher.Run();
        return new Outcome(machine, dispatcher, streams);
    }
}
