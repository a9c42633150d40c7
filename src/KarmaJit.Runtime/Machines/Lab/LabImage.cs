using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.IO;
using KarmaJit.Runtime.Settings;

namespace KarmaJit.Runtime.Machines.Lab;

/// <summary>A lab machine program: raw bytes, loaded and entered at address 0.</summary>
/// <param name="bytes">The file.</param>
/// <param name="codeEnd">
/// Where its instructions seem to end. Stores from there up are quicker, and code there is slower.
/// </param>
internal sealed class LabImage(byte[] bytes, uint codeEnd) : GuestImage
{
    public const uint MemoryBytes = 4096;

    public byte[] Bytes { get; } = bytes;

    public MemoryLayout Layout => new(MemoryBytes, CellShift: 0, codeEnd, CodeSize: MemoryBytes);

    public static GuestImage Unpack(byte[] packed) =>
        new LabImage(packed.AsSpan(sizeof(uint)).ToArray(), BitConverter.ToUInt32(packed));

    public override byte[] Pack() => [.. BitConverter.GetBytes(codeEnd), .. Bytes];

    public override byte[] ToFile() => Bytes;

    public override Machine Start(RunSettings settings, GuestConsole console) =>
        new LabMachine(this, settings, console);

    /// <summary>Four decimal digits, as in a listing.</summary>
    public override string FormatAddress(uint address) => $"{address:d4}";
}
