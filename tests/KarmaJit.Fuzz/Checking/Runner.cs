using System.Reflection;
using System.Runtime.Loader;
using System.Text;
using KarmaJit.Engines.Aot;
using KarmaJit.Engines.Jit;
using KarmaJit.Guests;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.Hosting;
using KarmaJit.Runtime.IO;
using KarmaJit.Runtime.Settings;
using KarmaJit.Translation;
using KarmaJit.Translation.Ir;

namespace KarmaJit.Fuzz.Checking;

/// <summary>Runs one case on each engine.</summary>
internal sealed class Runner(FuzzCase fuzzCase)
{
    private readonly LoadedProgram _program = fuzzCase.Load();

    public Outcome Interpret(RunObserver? observer = null) => RunHere(fuzzCase.Settings, source: null, observer);

    /// <summary>Runs on the engine that compiles at once or, if the case has a threshold, on the default one.</summary>
    public Outcome Jit(RunSettings settings, Tally tally)
    {
        HashSet<string> rewriters = [];
        TranslationOptions options = fuzzCase.Options with { AfterPass = NoteRewrite };
        var cache = new CodeCache(
            () => _program.Guest.CreateFrontEnd(_program.Image, settings), settings.IsMetered, options);
        RegionSource source = fuzzCase.Threshold > 0
            ? new SeededAuto(cache, fuzzCase.Threshold, fuzzCase.Timing)
            : new EagerJit(cache);
        Outcome outcome = RunHere(settings, source, observer: null);
        tally.Add($"{fuzzCase.Engine}: regions compiled", cache.Statistics.Regions);
        tally.Add("auto: programs with a revised region", source is SeededAuto { HasRevised: true } ? 1 : 0);
        PassReach.Count(rewriters, tally);
        return outcome;

        void NoteRewrite(string pass, Graph graph, bool changed)
        {
            if (changed)
            {
                rewriters.Add(pass);
            }
        }
    }

    /// <summary>Compiles a whole assembly, and runs it as its entry point would but keeps the machine.</summary>
    public Outcome Dll(RunSettings settings, Tally tally)
    {
        using var file = new MemoryStream();
        TranslationOptions options = fuzzCase.Options with { Training = Train(tally) };
        AssemblyCompiler.Compile(_program, settings, "Fuzzed", file, options: options);
        file.Position = 0;
        var context = new AssemblyLoadContext(null, isCollectible: true);
        Assembly assembly = context.LoadFromStream(file);
        var streams = Streams.For(fuzzCase);
        object compiled = New(ProgramTypes.ProgramName);
        object console = New(typeof(GuestConsole).FullName!, streams.Input, streams.Output, streams.Error);
        object machine = Call(compiled, nameof(CompiledProgram.Start), console);
        object dispatcher = New(typeof(Dispatcher).FullName!, machine, compiled, null);
        Call(dispatcher, nameof(Dispatcher.Run));
        context.Unload();
        return new Outcome(machine, dispatcher, streams);

        object New(string type, params object?[] arguments) =>
            Activator.CreateInstance(assembly.GetType(type, throwOnError: true)!, arguments)!;

        static object Call(object owner, string method, params object[] arguments) =>
            owner.GetType().GetMethod(method)!.Invoke(owner, arguments)!;
    }

    private Training? Train(Tally tally)
    {
        if (fuzzCase.TrainingInput is not { } input)
        {
            return null;
        }

        var trainer = new Trainer(_program, fuzzCase.Settings, fuzzCase.Options)
        {
            Pace = new TrainingPace(
                Threshold: 1 + (fuzzCase.Timing % 4), HeadStart: fuzzCase.Timing, StepsPerRegion: 50),
        };
        trainer.Run(Encoding.UTF8.GetBytes(input));
        tally.Add("dll: trained regions", trainer.Lessons.Regions.Count);
        return trainer.Lessons;
    }

    private Outcome RunHere(RunSettings settings, RegionSource? source, RunObserver? observer)
    {
        var streams = Streams.For(fuzzCase);
        var console = new GuestConsole(streams.Input, streams.Output, streams.Error);
        Machine machine = _program.Image.Start(settings, console);
        var dispatcher = new Dispatcher(machine, source, observer);
        dispatcher.Run();
        return new Outcome(machine, dispatcher, streams);
    }
}
