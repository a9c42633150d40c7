using KarmaJit.Engines.Jit;
using KarmaJit.Guests;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.IO;
using KarmaJit.Runtime.Settings;
using KarmaJit.Translation;

namespace KarmaJit.Engines.Aot;

/// <summary>
/// Runs a program before it is compiled, to see what the JIT would make of it. Its output is thrown away.
/// </summary>
internal sealed class Trainer(LoadedProgram program, RunSettings settings, TranslationOptions options)
{
    /// <summary>The steps after which a run with no limit of its own has taught enough, and may be endless.</summary>
    public const long UsualMaxSteps = 50_000_000_000;

    public TrainingPace Pace { get; init; } =
        new(Tiering.ArrivalsPerReport, Tiering.TrainingHeadStart, Tiering.TrainingStepsPerRegion);

    public Training Lessons { get; } = new();

    /// <summary>Adds what one run teaches, however it ends, and returns that ending.</summary>
    public Ending Run(byte[] input)
    {
        // Neither chance nor the files around it may change what is learnt.
        RunSettings limited = settings with
        {
            MaxSteps = settings.MaxSteps == RunSettings.Unlimited ? UsualMaxSteps : settings.MaxSteps,
            Unattended = true,
            NoSleep = true,
            Seed = settings.Seed ?? 0,
            FilesFolder = null,
        };
        var cache = new CodeCache(
            () => program.Guest.CreateFrontEnd(program.Image, limited), metered: true, options);
        using Machine machine =
            program.Image.Start(limited, new GuestConsole(new MemoryStream(input), Stream.Null, Stream.Null));
        Ending ending = new Dispatcher(machine, new TrainingJit(cache, Lessons, Pace)).Run();

        if (Lessons.Profile is null)
        {
            Lessons.Profile = machine.Profile;
        }
        else
        {
            Lessons.Profile.Add(machine.Profile!);
        }

        for (uint cell = 0; cell < machine.Layout.CodeEnd; cell++)
        {
            if (machine.Code.IsPatchable(cell))
            {
                Lessons.PatchedCells.Add(cell);
            }
        }

        return ending;
    }
}
