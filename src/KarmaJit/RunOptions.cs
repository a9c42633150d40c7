using System.Collections.ObjectModel;
using KarmaJit.Guests;
using KarmaJit.Runtime.Hosting;
using KarmaJit.Runtime.Settings;
using KarmaJit.Sources;

namespace KarmaJit;

/// <summary>The limits and options of a run. A limit that is null is not set, and costs nothing.</summary>
public sealed class RunOptions
{
    /// <summary>What executes the program. A compiled assembly ignores it.</summary>
    public Engine Engine { get; init; }

    /// <summary>Stops the run after exactly this many instructions, at the same place on every engine.</summary>
    public long? MaxSteps { get; init; }

    /// <summary>Stops the run after this long, even while it waits for input.</summary>
    public TimeSpan? Timeout { get; init; }

    /// <summary>Stops the run when it writes more than this many bytes.</summary>
    public long? MaxOutput { get; init; }

    /// <summary>Makes a Karma push fault once this many words are in use.</summary>
    public long? MaxStack { get; init; }

    /// <summary>Protects Karma's special registers, the code and the constants.</summary>
    public bool Strict { get; init; }

    /// <summary>Skips the waits that the guest asks for.</summary>
    public bool NoSleep { get; init; }

    /// <summary>Makes the guest's clock and random numbers repeat.</summary>
    public long? Seed { get; init; }

    /// <summary>The one folder in which a Nabla guest may open files.</summary>
    public string? FilesFolder { get; init; }

    /// <summary>The values that registers start with, by register number.</summary>
    public IReadOnlyDictionary<int, ulong> Registers { get; init; } = ReadOnlyDictionary<int, ulong>.Empty;

    internal RunSettings ToSettings(Guest guest) => new()
    {
        MaxSteps = Limit(MaxSteps, nameof(MaxSteps)),
        TimeoutMilliseconds = Limit(ExportedClass.MillisecondsOf(Timeout), nameof(Timeout)),
        MaxOutput = Limit(MaxOutput, nameof(MaxOutput)),
        MaxStack = Limit(MaxStack, nameof(MaxStack)),
        Strict = Strict,
        NoSleep = NoSleep,
        Seed = Seed,
        FilesFolder = FilesFolder,
        Presets = PresetsFor(guest),
    };

    private static long Limit(long? value, string name)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(value ?? 0, name);
        return value ?? RunSettings.Unlimited;
    }

    private RegisterPreset[] PresetsFor(Guest guest)
    {
        RegisterPreset[] presets =
            [.. Registers.OrderBy(pair => pair.Key).Select(pair => new RegisterPreset(pair.Key, pair.Value))];
        try
        {
            Presets.Check(presets, guest);
            return presets;
        }
        catch (DiagnosticException refusal)
        {
            throw new ArgumentException(refusal.Message);
        }
    }
}
