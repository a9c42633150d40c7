namespace KarmaJit.Machines.Karma;

/// <summary>The machine that Karma descends from, whose programs look like Karma's and are not.</summary>
internal static class Ancestor
{
    public const string Difference = "Karma descends from it, but its opcodes differ, and its 'push' decrements first";

    /// <summary>For the help on a line that is right on that machine.</summary>
    public const string Note =
        "If the program is for the FUPM2 (MIPT2) machine, it does not run here as it is: " + Difference;

    public static bool HasMagic(ReadOnlySpan<byte> file) =>
        file.StartsWith("ThisIsFUPM2Exec"u8) || file.StartsWith("ThisIsMIPT2Exec"u8);
}
