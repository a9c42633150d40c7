using KarmaJit.Runtime.IO;
using KarmaJit.Runtime.Settings;

namespace KarmaJit.Runtime.Execution;

/// <summary>
/// A program in the form that its machine loads. Immutable, so any number of machines may run it at once.
/// </summary>
internal abstract class GuestImage
{
    /// <summary>The file that <c>karma asm</c> writes.</summary>
    public abstract byte[] ToFile();

    /// <summary>
    /// The bytes that a compiled program carries. Each subclass reads them back in a method
    /// <c>public static GuestImage Unpack(byte[] packed)</c>, which the compiled program's entry point calls.
    /// </summary>
    public virtual byte[] Pack() => ToFile();

    /// <summary>A machine with this program loaded, about to execute its first instruction.</summary>
    public abstract Machine Start(RunSettings settings, GuestConsole console);

    /// <summary>An address as messages show it.</summary>
    public abstract string FormatAddress(uint address);
}
