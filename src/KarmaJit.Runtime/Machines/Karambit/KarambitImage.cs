using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.IO;
using KarmaJit.Runtime.Programs;
using KarmaJit.Runtime.Settings;

namespace KarmaJit.Runtime.Machines.Karambit;

/// <summary>
/// A Karambit program: the bytes from the lowest address that its source wrote to the highest, and where it starts.
/// </summary>
/// <param name="origin">The address of the first byte.</param>
/// <param name="bytes">The bytes, with zeros in the gaps.</param>
/// <param name="entry">The first instruction.</param>
/// <param name="codeEnd">
/// Where its instructions seem to end. Stores from there up are quicker, and code there is slower.
/// </param>
internal sealed class KarambitImage(uint origin, byte[] bytes, uint entry, uint codeEnd) : GuestImage
{
    public const uint MemoryBytes = 1 << 16;

    /// <summary>
    /// Where a .bin is loaded and entered, and where assembly starts unless the source says otherwise.
    /// </summary>
    public const uint DefaultOrigin = 0x0200;

    public uint Origin { get; } = origin;

    public byte[] Bytes { get; } = bytes;

    public uint Entry { get; } = entry;

    public uint End => Origin + (uint)Bytes.Length;

    public MemoryLayout Layout => new(MemoryBytes, CellShift: 0, codeEnd, CodeSize: End);

    public static GuestImage Unpack(byte[] packed) =>
        new KarambitImage(
            BitConverter.ToUInt32(packed, 0),
            packed.AsSpan(12).ToArray(),
            BitConverter.ToUInt32(packed, 4),
            BitConverter.ToUInt32(packed, 8));

    public override byte[] Pack() =>
    [
        .. BitConverter.GetBytes(Origin), .. BitConverter.GetBytes(Entry), .. BitConverter.GetBytes(codeEnd), .. Bytes,
    ];

    /// <exception cref="BadImageException">
    /// A .bin has no header, so it cannot say where this program lies or starts.
    /// </exception>
    public override byte[] ToFile() => Origin == DefaultOrigin && Entry == DefaultOrigin
        ? Bytes
        : throw new BadImageException(
            "a Karambit .bin is loaded and entered at 0x0200, but this program is loaded at "
                + $"{FormatAddress(Origin)} and entered at {FormatAddress(Entry)}",
            "put the entry point at 0x0200 and nothing below it, "
                + "or give the source itself to 'karma run' or 'karma compile'");

    public override Machine Start(RunSettings settings, GuestConsole console) =>
        new KarambitMachine(this, settings, console);

    public override string FormatAddress(uint address) => $"0x{address:x4}";
}
