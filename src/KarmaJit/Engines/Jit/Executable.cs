using KarmaJit.Guests;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.IO;
using KarmaJit.Runtime.Settings;
using KarmaJit.Translation;

namespace KarmaJit.Engines.Jit;

/// <summary>
/// A program with its settings and engine. Any number of machines may run it at once, and share its compiled code.
/// </summary>
internal sealed class Executable(
    LoadedProgram program, RunSettings settings, Engine engine, TranslationOptions? options = null)
{
    private readonly CodeCache _cache =
        new(() => program.Guest.CreateFrontEnd(program.Image, settings), settings.IsMetered, options ?? new());

    public Engine Engine { get; } = engine;

    public JitStatistics Statistics => _cache.Statistics;

    public int CachedRegions => _cache.Count;

    /// <summary>Where a run was interpreted and which guards failed, in the program's own labels.</summary>
    public string Describe(RunStatistics run) =>
        run.Describe(program.Image, program.Map, program.FunctionStarts(_cache.Front));

    public Machine Start(GuestConsole console) => program.Image.Start(settings, console);

    /// <summary>Runs a machine from <see cref="Start"/> to its end. The result holds the counts of steps.</summary>
    public Dispatcher Run(Machine machine, RunObserver? observer = null, RunStatistics? statistics = null)
    {
        RegionSource? source = CreateSource();
        using var held = source as IDisposable;
        var dispatcher = new Dispatcher(machine, source, observer) { Statistics = statistics };
        dispatcher.Run();
        return dispatcher;
    }

    /// <summary>Where one machine gets its code. If that can be disposed, it has to be before the machine is.</summary>
    public RegionSource? CreateSource() => Engine switch
    {
        Engine.Auto => new BackgroundJit(_cache),
        Engine.Jit => new EagerJit(_cache),
        _ => null,
    };
}
