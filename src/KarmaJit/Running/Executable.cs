using KarmaJit.Guests;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.IO;

namespace KarmaJit.Running;

/// <summary>A program with its settings and engine. Any number of machines may run it at once, and share its compiled code.</summary>
internal sealed class Executable(LoadedProgram program, RunSettings settings, Engine engine)
{
    public Engine Engine { get; } = engine;

    public Machine Start(GuestConsole console) => program.Image.Start(settings, console);

    /// <summary>Runs a machine from <see cref="Start"/> to its end. The result holds the counts of steps.</summary>
    public Dispatcher Run(Machine machine)
    {
        var dispatcher = new Dispatcher(machine, source: null);
        dispatcher.Run();
        return dispatcher;
    }
}
