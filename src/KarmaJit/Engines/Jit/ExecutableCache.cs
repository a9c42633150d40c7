using KarmaJit.Guests;
using KarmaJit.Runtime.Settings;

namespace KarmaJit.Engines.Jit;

/// <summary>
/// One program's executables, so that runs which differ only in what compiled code does not depend on share it.
/// </summary>
internal sealed class ExecutableCache(LoadedProgram program)
{
    // A host that varies its protections without end must not collect code without end.
    private const int Capacity = 8;

    private readonly Dictionary<(RunSettings, Engine), Executable> _executables = [];

    /// <summary>An executable that can run any machine started with these settings.</summary>
    public Executable For(RunSettings settings, Engine engine)
    {
        // Compiled code counts steps or not; where the count ends, and how a run starts, are the machine's business.
        RunSettings shared = settings with
        {
            CountSteps = settings.IsMetered,
            MaxSteps = RunSettings.Unlimited,
            TimeoutMilliseconds = RunSettings.Unlimited,
            MaxOutput = RunSettings.Unlimited,
            Cancellation = default,
            Seed = null,
            Presets = [],
        };
        lock (_executables)
        {
            if (!_executables.TryGetValue((shared, engine), out Executable? executable))
            {
                if (_executables.Count == Capacity)
                {
                    _executables.Clear();
                }

                _executables[(shared, engine)] = executable = new Executable(program, shared, engine);
            }

            return executable;
        }
    }
}
