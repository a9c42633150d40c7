using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Text;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.IO;
using KarmaJit.Runtime.Settings;

namespace KarmaJit.Runtime.Machines.Karma;

/// <summary>
/// A ThisIsKarmaExec executable: the code, constants and data segments, loaded one after the other from cell 0.
/// </summary>
internal sealed class KarmaImage(
    Dialect dialect, uint[] words, uint codeSize, uint constantsSize, uint entry, uint stack = KarmaImage.DefaultStack)
    : GuestImage
{
    public const uint MemoryWords = 1 << 20;
    public const uint DefaultStack = MemoryWords - 1;
    public const int HeaderBytes = 512;
    public const uint ProcessorId = 239;
    public const int CodeSizeOffset = 16;
    public const int ConstantsSizeOffset = 20;
    public const int DataSizeOffset = 24;

    public static ReadOnlySpan<byte> Magic => "ThisIsKarmaExec\0"u8;

    public Dialect Dialect { get; } = dialect;

    public uint[] Words { get; } = words;

    /// <summary>The code segment's size in words.</summary>
    public uint CodeSize { get; } = codeSize;

    /// <summary>
    /// The constants segment's size in words. Whatever follows it in <see cref="Words"/> is the data segment.
    /// </summary>
    public uint ConstantsSize { get; } = constantsSize;

    public uint Entry { get; } = entry;

    public uint Stack { get; } = stack;

    /// <summary>
    /// What ends the header's padding in an early or classic image, whose headers can be identical otherwise.
    /// </summary>
    public static byte[] MarkOf(Dialect dialect) => Encoding.ASCII.GetBytes("dialect=" + dialect.Name);

    /// <summary>Reads a file whose header is known to be sound.</summary>
    public static KarmaImage FromFile(byte[] file, Dialect dialect)
    {
        uint[] words = new uint[(file.Length - HeaderBytes) / sizeof(uint)];
        Buffer.BlockCopy(file, HeaderBytes, words, 0, file.Length - HeaderBytes);
        return new KarmaImage(
            dialect,
            words,
            BitConverter.ToUInt32(file, CodeSizeOffset) / sizeof(uint),
            BitConverter.ToUInt32(file, ConstantsSizeOffset) / sizeof(uint),
            BitConverter.ToUInt32(file, dialect.EntryOffset),
            BitConverter.ToUInt32(file, dialect.EntryOffset + 4));
    }

    public static GuestImage Unpack(byte[] packed) =>
        FromFile(packed, packed[0] == 'f' ? Dialect.Framed : packed[0] == 'c' ? Dialect.Classic : Dialect.Early);

    public override byte[] Pack()
    {
        // The dialect's initial takes the place of the magic, so a compiled program needs no detection.
        byte[] packed = ToFile();
        packed[0] = (byte)Dialect.Name[0];
        return packed;
    }

    public override byte[] ToFile()
    {
        byte[] file = new byte[HeaderBytes + (Words.Length * sizeof(uint))];
        Span<byte> header = file.AsSpan(0, HeaderBytes);
        header.Fill((byte)'0');
        Magic.CopyTo(header);
        Put(CodeSizeOffset, CodeSize * sizeof(uint));
        Put(ConstantsSizeOffset, ConstantsSize * sizeof(uint));
        if (!Dialect.HasFrames)
        {
            Put(DataSizeOffset, ((uint)Words.Length - CodeSize - ConstantsSize) * sizeof(uint));
            byte[] mark = MarkOf(Dialect);
            mark.CopyTo(header[^mark.Length..]);
        }

        Put(Dialect.EntryOffset, Entry);
        Put(Dialect.EntryOffset + 4, Stack);
        Put(Dialect.EntryOffset + 8, ProcessorId);
        MemoryMarshal.AsBytes(Words.AsSpan()).CopyTo(file.AsSpan(HeaderBytes));
        return file;

        void Put(int offset, uint value) => BinaryPrimitives.WriteUInt32LittleEndian(file.AsSpan(offset), value);
    }

    public override Machine Start(RunSettings settings, GuestConsole console) =>
        new KarmaMachine(this, settings, console);

    public override string FormatAddress(uint address) => $"0x{address:x5}";
}
