using System.Reflection;
using System.Runtime.Loader;
using KarmaJit.Engines.Aot;
using KarmaJit.Engines.Jit;
using KarmaJit.Guests;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.Hosting;
using KarmaJit.Runtime.IO;
using KarmaJit.Runtime.Settings;

namespace KarmaJit.Fuzz.Checking;

/// <summary>Runs one case on each engine.</summary>
internal sealed class Runner(FuzzCase fuzzCase)
{
    private readonly LoadedProgram _program = fuzzCase.Load();

    public Outcome Interpret(RunObserver? observer = null) => RunHere(fuzzCase.Settings, source: null, observer);

    public Outcome Jit(RunSettings settings, Tally tally)
    {
        var cache = new CodeCache(() => _program.Guest.CreateFrontEnd(_program.Image, settings), settings.IsMetered, fuzzCase.Options);
        var jit = new DelayedJit(new EagerJit(cache), fuzzCase.Threshold);
        Outcome outcome = RunHere(settings, jit, observer: null);
        tally.Add("jit: regions compiled", cache.Statistics.Regions);
        tally.Add("jit: programs translated again cautiously", jit.WasCautious ? 1 : 0);
        return outcome;
    }

    /// <summary>Compiles a whole assembly, and runs it as its entry point would but keeps the machine.</summary>
    public Outcome Dll(RunSettings settings)
    {
        using var file = new MemoryStream();
        AssemblyCompiler.Compile(_program, settings, "Fuzzed", file, options: fuzzCase.Options);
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

    /// <summary>Compiles what is warm, as the default engine does, but on this thread, so that a case repeats exactly.</summary>
    private sealed class DelayedJit(EagerJit jit, int threshold) : RegionSource
    {
        public override int Threshold => threshold;

        public bool WasCautious { get; private set; }

        public override Region? Find(Machine machine, int attempt, out int retryAfter)
        {
            WasCautious |= attempt > 0;
            return jit.Find(machine, attempt, out retryAfter);
        }
    }
}
