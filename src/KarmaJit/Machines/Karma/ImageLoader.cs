using KarmaJit.Guests;
using KarmaJit.Runtime.Machines.Karma;
using KarmaJit.Runtime.Programs;
using KarmaJit.Sources;

namespace KarmaJit.Machines.Karma;

/// <summary>
/// Checks a ThisIsKarmaExec file and tells its dialect. Any entry and stack will do: a bad one faults when it is used.
/// </summary>
internal static class ImageLoader
{
    private const string Damaged = "the file is damaged, perhaps by a transfer as text; assemble or copy it again";

    /// <summary>Whether a file starts as an image does, or is cut off within the magic.</summary>
    public static bool HasMagic(ReadOnlySpan<byte> file) =>
        file.StartsWith(KarmaImage.Magic[..^1]) || (!file.IsEmpty && KarmaImage.Magic.StartsWith(file));

    /// <param name="path">The file's name in messages.</param>
    /// <param name="file">The file's content.</param>
    /// <param name="chosen">The dialect, whatever the file suggests.</param>
    /// <param name="fallback">The dialect where the file does not settle it.</param>
    public static LoadedProgram Load(string path, byte[] file, Dialect? chosen, Dialect? fallback)
    {
        try
        {
            CheckMagic(file);
            bool hasFrames = HasFramedHeader(file, chosen);
            CheckSizes(file, hasFrames);
            bool isAmbiguous = false;
            Dialect dialect = chosen ?? (hasFrames ? Dialect.Framed : ClassicOrEarly(file, fallback, out isAmbiguous));
            return new LoadedProgram(KarmaGuest.Instance, KarmaImage.FromFile(file, dialect))
            {
                Warnings = isAmbiguous
                    ? [new Diagnostic(
                        path, "this image could be classic or early; taking classic (choose with --dialect)")
                    {
                        IsWarning = true,
                    }]
                    : [],
            };
        }
        catch (BadImageException e)
        {
            throw new DiagnosticException([new Diagnostic(path, e.Message) { Help = e.Help }]);
        }
    }

    private static void CheckMagic(byte[] file)
    {
        if (Ancestor.HasMagic(file))
        {
            throw new BadImageException(
                "this is an image for the FUPM2 (MIPT2) machine, which is not supported",
                Ancestor.Difference + "; change the source to suit Karma, and assemble that");
        }

        if (!HasMagic(file))
        {
            throw new BadImageException(
                "this is not a Karma image, nor a source in plain text", "an image starts with 'ThisIsKarmaExec'");
        }

        if (file.Length < KarmaImage.HeaderBytes)
        {
            throw new BadImageException(
                $"the image is truncated: it has {file.Length} bytes, "
                    + $"and the header alone takes {KarmaImage.HeaderBytes}",
                Damaged);
        }

        if (!file.AsSpan().StartsWith(KarmaImage.Magic))
        {
            throw new BadImageException("the image has no zero byte at offset 15, after 'ThisIsKarmaExec'", Damaged);
        }
    }

    private static bool HasFramedHeader(byte[] file, Dialect? chosen)
    {
        int framed = IdOffset(Dialect.Framed);
        int others = IdOffset(Dialect.Classic);
        bool fitsFramed = At(file, framed) == KarmaImage.ProcessorId;
        bool fitsOthers = At(file, others) == KarmaImage.ProcessorId;
        if (!fitsFramed && !fitsOthers)
        {
            throw new BadImageException(
                $"wrong processor id: the image has {At(file, framed)} at offset {framed} and "
                    + $"{At(file, others)} at offset {others}, and one must be {KarmaImage.ProcessorId}");
        }

        if (chosen is not null && !(chosen.HasFrames ? fitsFramed : fitsOthers))
        {
            throw new BadImageException(
                $"wrong processor id for the {chosen} dialect: the image has {At(file, IdOffset(chosen))} at "
                    + $"offset {IdOffset(chosen)}, not {KarmaImage.ProcessorId}",
                $"the header is that of {(fitsFramed ? "a framed" : "a classic or early")} image; leave out --dialect");
        }

        return chosen?.HasFrames ?? !fitsOthers;
    }

    private static void CheckSizes(byte[] file, bool hasFrames)
    {
        long total =
            SizeAt(file, KarmaImage.CodeSizeOffset, "code") + SizeAt(file, KarmaImage.ConstantsSizeOffset, "constants")
            + (hasFrames ? 0 : SizeAt(file, KarmaImage.DataSizeOffset, "data"));
        if (total > KarmaImage.MemoryWords * sizeof(uint))
        {
            throw new BadImageException($"the image is too large: its segments take {total / sizeof(uint)} words, "
                + $"and memory has {KarmaImage.MemoryWords}");
        }

        long expected = KarmaImage.HeaderBytes + total;
        if (file.Length != expected)
        {
            throw new BadImageException(
                $"the image is {(file.Length < expected ? "truncated" : "too long")}: "
                    + $"it has {file.Length} bytes, and its header promises {expected}",
                Damaged);
        }
    }

    private static long SizeAt(byte[] file, int offset, string segment) => At(file, offset) % sizeof(uint) == 0
        ? At(file, offset)
        : throw new BadImageException(
            $"the {segment} size at offset {offset} is {At(file, offset)} bytes, which is not a whole number of words",
            Damaged);

    private static Dialect ClassicOrEarly(byte[] file, Dialect? fallback, out bool isAmbiguous)
    {
        isAmbiguous = false;
        if (IsMarked(file, Dialect.Classic))
        {
            return Dialect.Classic;
        }

        if (IsMarked(file, Dialect.Early) || At(file, KarmaImage.DataSizeOffset) != 0)
        {
            return Dialect.Early;
        }

        // Only classic has constants. Without them, the last opcode of each dialect gives it away: nearly every program
        // returns.
        ulong seen = 0;
        for (int top = KarmaImage.HeaderBytes + 3; top < file.Length; top += sizeof(uint))
        {
            seen |= 1UL << Math.Min((int)file[top], 63);
        }

        if (At(file, KarmaImage.ConstantsSizeOffset) != 0 || (seen >> Dialect.Classic.CodeOf(Opcode.Ret) & 1) != 0)
        {
            return Dialect.Classic;
        }

        if ((seen >> Dialect.Early.CodeOf(Opcode.Ret) & 1) != 0)
        {
            return Dialect.Early;
        }

        if (fallback is { HasFrames: false })
        {
            return fallback;
        }

        isAmbiguous = seen >> (int)Opcode.La != 0;
        return Dialect.Classic;
    }

    private static bool IsMarked(byte[] file, Dialect dialect) =>
        file.AsSpan(0, KarmaImage.HeaderBytes).EndsWith(KarmaImage.MarkOf(dialect));

    private static int IdOffset(Dialect dialect) => dialect.EntryOffset + 8;

    private static uint At(byte[] file, int offset) => BitConverter.ToUInt32(file, offset);
}
