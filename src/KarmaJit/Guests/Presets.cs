using KarmaJit.Runtime;
using KarmaJit.Runtime.Settings;
using KarmaJit.Sources;

namespace KarmaJit.Guests;

internal static class Presets
{
    /// <exception cref="DiagnosticException">
    /// The machine lacks one of the registers, or a value fits it neither signed nor unsigned.
    /// </exception>
    public static void Check(RegisterPreset[] presets, Guest guest)
    {
        int spareBits = 64 - (8 * guest.RegisterBytes);
        foreach ((int register, ulong value) in presets)
        {
            if ((uint)register >= guest.RegisterCount)
            {
                throw Refusal($"cannot set r{register}: the {guest.Name} machine has r0 to r{guest.RegisterCount - 1}");
            }

            if (value << spareBits >> spareBits != value && (long)value << spareBits >> spareBits != (long)value)
            {
                throw Refusal($"cannot set r{register}: the value does not fit the {64 - spareBits} bits of a "
                    + $"{guest.Name} register");
            }
        }
    }

    private static DiagnosticException Refusal(string message) =>
        new(ExitStatus.Usage, DiagnosticException.Command, message);
}
