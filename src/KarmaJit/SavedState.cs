using System.Buffers.Binary;
using System.Runtime.InteropServices;
using KarmaJit.Runtime.Hosting;
using KarmaJit.Runtime.Machines.Karma;
using Progress = KarmaJit.Runtime.Hosting.Instance<KarmaJit.RunResult>.Progress;

namespace KarmaJit;

/// <summary>
/// The bytes of <see cref="KarmaInstance.Save"/>. Hosts store them, so a change of layout takes a new version, and the
/// old ones stay readable. Numbers are little-endian. The parts are the magic and the version; a hash of the program;
/// the processor; the run; the input read ahead; the used part of each page of memory; and a hash of all that.
/// </summary>
internal static class SavedState
{
    private const byte Version = 1;
    private const int PageWords = 1024;
    private const int Pages = (int)KarmaImage.MemoryWords / PageWords;

    private static ReadOnlySpan<byte> Magic => "KarmaState\0"u8;

    public static byte[] Of(KarmaMachine machine, Progress progress)
    {
        var state = new MemoryStream();
        using var writer = new BinaryWriter(state);
        writer.Write(Magic);
        writer.Write(Version);
        writer.Write(HashOf((KarmaImage)machine.Image));
        writer.Write(MemoryMarshal.AsBytes<uint>(machine.Processor));
        writer.Write(machine.StrayReturn);
        writer.Write(machine.StrayTarget);
        writer.Write(machine.StrayStack);
        writer.Write(progress.HasBegun);
        writer.Write(progress.HasReadFailed);
        writer.Write(progress.Result is not null);
        progress.Result?.Write(writer);
        writer.Write(machine.Input.ReadAheadPosition);
        writer.Write(machine.Input.ReadAhead.Length);
        writer.Write(machine.Input.ReadAhead);
        WriteMemory(writer, MemoryMarshal.Cast<byte, uint>(machine.MemoryBytes));
        writer.Write(HashOf(state.GetBuffer().AsSpan(0, (int)state.Length)));
        return state.ToArray();
    }

    /// <exception cref="ArgumentException">The state does not suit, and nothing has been changed.</exception>
    public static Progress Apply(byte[] state, KarmaMachine machine, Words memory)
    {
        if (ObjectionTo(state, (KarmaImage)machine.Image) is { } objection)
        {
            throw new ArgumentException(objection, nameof(state));
        }

        try
        {
            return Read(state, machine, memory);
        }
        catch (Exception failure) when (failure is IOException or FormatException or ArgumentOutOfRangeException)
        {
            throw new ArgumentException("The state is malformed.", nameof(state), failure);
        }
    }

    private static string? ObjectionTo(ReadOnlySpan<byte> state, KarmaImage image)
    {
        if (!state.StartsWith(Magic) || state.Length < Magic.Length + 1 + (2 * sizeof(ulong)))
        {
            return "These bytes are not a state that Save gave.";
        }

        if (state[Magic.Length] > Version)
        {
            return "The state was saved by a later release of KarmaJit.";
        }

        if (HashOf(state[..^sizeof(ulong)]) != BinaryPrimitives.ReadUInt64LittleEndian(state[^sizeof(ulong)..]))
        {
            return "The state is damaged or cut short.";
        }

        return HashOf(image) == BinaryPrimitives.ReadUInt64LittleEndian(state[(Magic.Length + 1)..])
            ? null
            : "The state is of another program, or of another version of this one.";
    }

    // All is read before anything is changed.
    private static Progress Read(byte[] state, KarmaMachine machine, Words memory)
    {
        using var reader = new BinaryReader(new MemoryStream(state));
        reader.BaseStream.Position = Magic.Length + 1 + sizeof(ulong);
        KarmaMachine.Context processor = default;
        reader.ReadExactly(MemoryMarshal.AsBytes<uint>((Span<uint>)processor));
        (uint, long, uint) stray = (reader.ReadUInt32(), reader.ReadInt64(), reader.ReadUInt32());
        var progress = new Progress(
            reader.ReadBoolean(),
            reader.ReadBoolean(),
            reader.ReadBoolean() ? new RunResult(reader, KarmaMachine.Registers) : null);
        long position = reader.ReadInt64();
        ArraySegment<byte> readAhead = Take(reader, state, reader.ReadInt32());
        (int Start, ArraySegment<byte> Words)[] pages = ReadPages(reader, state);

        machine.Processor = processor;
        (machine.StrayReturn, machine.StrayTarget, machine.StrayStack) = stray;
        machine.Input.RestartAt(position, readAhead);
        Overwrite(memory, MemoryMarshal.Cast<byte, uint>(machine.MemoryBytes), pages);
        return progress;
    }

    private static void WriteMemory(BinaryWriter writer, ReadOnlySpan<uint> cells)
    {
        for (int page = 0; page < Pages; page++)
        {
            ReadOnlySpan<uint> words = cells.Slice(page * PageWords, PageWords);
            if (words.IndexOfAnyExcept(0u) is >= 0 and int first)
            {
                ReadOnlySpan<uint> used = words[first..(words.LastIndexOfAnyExcept(0u) + 1)];
                writer.Write(used.Length);
                writer.Write((page * PageWords) + first);
                writer.Write(MemoryMarshal.AsBytes(used));
            }
        }

        writer.Write(0);
    }

    private static (int Start, ArraySegment<byte> Words)[] ReadPages(BinaryReader reader, byte[] state)
    {
        var pages = new (int, ArraySegment<byte>)[Pages];
        while (reader.ReadUInt32() is > 0 and uint length)
        {
            (uint page, uint start) = Math.DivRem(reader.ReadUInt32(), PageWords);
            if (page >= Pages || length > PageWords - start)
            {
                throw new FormatException("Some words lie outside their page.");
            }

            pages[page] = ((int)start, Take(reader, state, (int)length * sizeof(uint)));
        }

        return pages;
    }

    // A page that is the same is not written, so one that was never touched still costs nothing.
    private static void Overwrite(Words memory, ReadOnlySpan<uint> cells, (int Start, ArraySegment<byte> Words)[] pages)
    {
        Span<uint> wanted = new uint[PageWords];
        for (int page = 0; page < Pages; page++)
        {
            wanted.Clear();
            pages[page].Words.AsSpan().CopyTo(MemoryMarshal.AsBytes(wanted[pages[page].Start..]));
            if (!wanted.SequenceEqual(cells.Slice(page * PageWords, PageWords)))
            {
                memory.Write(page * PageWords, wanted);
            }
        }
    }

    private static ArraySegment<byte> Take(BinaryReader reader, byte[] state, int bytes)
    {
        int start = (int)reader.BaseStream.Position;
        if (bytes < 0 || bytes > state.Length - start)
        {
            throw new EndOfStreamException();
        }

        reader.BaseStream.Position += bytes;
        return new ArraySegment<byte>(state, start, bytes);
    }

    // Not of the image's file, whose header another release may write differently.
    private static ulong HashOf(KarmaImage image) => HashOf(MemoryMarshal.AsBytes<uint>(
        [image.Dialect.Name[0], image.CodeSize, image.ConstantsSize, image.Entry, image.Stack, .. image.Words]));

    // 64-bit FNV-1a. The framework's hashes need OpenSSL, or differ from process to process.
    private static ulong HashOf(ReadOnlySpan<byte> bytes)
    {
        ulong hash = 0xcbf29ce484222325;
        foreach (byte next in bytes)
        {
            hash = (hash ^ next) * 0x100000001b3;
        }

        return hash;
    }
}
