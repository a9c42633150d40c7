namespace KarmaJit.Runtime.Settings;

/// <summary>A register's value at the start of a run.</summary>
internal sealed record RegisterPreset(int Register, ulong Value);

/// <summary>Limits and options of one run. A compiled program has them built in.</summary>
internal sealed record RunSettings
{
    /// <summary>The value of a limit that is not set.</summary>
    public const long Unlimited = long.MaxValue;

    public long MaxSteps { get; init; } = Unlimited;

    /// <summary>The bytes that the guest may write.</summary>
    public long MaxOutput { get; init; } = Unlimited;

    public long TimeoutMilliseconds { get; init; } = Unlimited;

    /// <summary>The words that the stack may hold.</summary>
    public long MaxStack { get; init; } = Unlimited;

    /// <summary>Protects the special registers, the code and the constants.</summary>
    public bool Strict { get; init; }

    /// <summary>Skips the waits that the guest asks for.</summary>
    public bool NoSleep { get; init; }

    /// <summary>Nobody can wake a halted guest, so it reaches its time limit at once.</summary>
    public bool Unattended { get; init; }

    /// <summary>Prints the final registers on the error stream.</summary>
    public bool PrintRegisters { get; init; }

    /// <summary>Counts the steps though no limit needs them.</summary>
    public bool CountSteps { get; init; }

    /// <summary>Makes the guest's clock and random numbers repeat.</summary>
    public long? Seed { get; init; }

    /// <summary>The one folder in which the guest may open files.</summary>
    public string? FilesFolder { get; init; }

    public RegisterPreset[] Presets { get; init; } = [];

    public CancellationToken Cancellation { get; init; }

    /// <summary>Whether something outside the guest may stop it at any moment.</summary>
    public bool IsInterruptible => TimeoutMilliseconds != Unlimited || Cancellation.CanBeCanceled;

    /// <summary>Whether compiled code has to count its steps. Otherwise it pays nothing for limits.</summary>
    public bool IsMetered => CountSteps || MaxSteps != Unlimited || IsInterruptible;

    public void Write(BinaryWriter writer)
    {
        writer.Write(MaxSteps);
        writer.Write(MaxOutput);
        writer.Write(TimeoutMilliseconds);
        writer.Write(MaxStack);
        writer.Write(Strict);
        writer.Write(NoSleep);
        writer.Write(Unattended);
        writer.Write(PrintRegisters);
        writer.Write(CountSteps);
        writer.Write(Seed.HasValue);
        writer.Write(Seed ?? 0);
        writer.Write(FilesFolder ?? "");
        writer.Write(Presets.Length);
        foreach (RegisterPreset preset in Presets)
        {
            writer.Write(preset.Register);
            writer.Write(preset.Value);
        }
    }

    public static RunSettings Read(BinaryReader reader)
    {
        var settings = new RunSettings
        {
            MaxSteps = reader.ReadInt64(),
            MaxOutput = reader.ReadInt64(),
            TimeoutMilliseconds = reader.ReadInt64(),
            MaxStack = reader.ReadInt64(),
            Strict = reader.ReadBoolean(),
            NoSleep = reader.ReadBoolean(),
            Unattended = reader.ReadBoolean(),
            PrintRegisters = reader.ReadBoolean(),
            CountSteps = reader.ReadBoolean(),
            Seed = (reader.ReadBoolean(), reader.ReadInt64()) is (true, long seed) ? seed : null,
            FilesFolder = reader.ReadString() is { Length: > 0 } folder ? folder : null,
            Presets = new RegisterPreset[reader.ReadInt32()],
        };
        for (int i = 0; i < settings.Presets.Length; i++)
        {
            settings.Presets[i] = new RegisterPreset(reader.ReadInt32(), reader.ReadUInt64());
        }

        return settings;
    }
}
