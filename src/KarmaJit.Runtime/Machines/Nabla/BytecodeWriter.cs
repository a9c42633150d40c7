using System.Buffers.Binary;

namespace KarmaJit.Runtime.Machines.Nabla;

/// <summary>Writes a bytecode file.</summary>
internal static class BytecodeWriter
{
    private const ulong Unused = ulong.MaxValue >> 8;

    public static byte[] Write(NablaImage image)
    {
        using var file = new MemoryStream();
        file.WriteByte(Marker.Constants);
        WriteWord(file, (ulong)image.Constants.Length);
        foreach (Constant constant in image.Constants)
        {
            file.Write(constant.Encode());
        }

        file.WriteByte(Marker.Functions);
        WriteWord(file, image.EntryFunction);
        foreach (NablaFunction function in image.Functions)
        {
            WriteMarked(file, Marker.FunctionStart, (ulong)function.Body.Length * sizeof(ulong));
            foreach (ulong word in function.Body)
            {
                WriteWord(file, word);
            }

            WriteMarked(file, Marker.FunctionEnd, Unused);
        }

        WriteMarked(file, Marker.End, Unused);
        return file.ToArray();
    }

    private static void WriteMarked(Stream file, byte marker, ulong rest) =>
        WriteWord(file, ((ulong)marker << 56) | rest);

    private static void WriteWord(Stream file, ulong word)
    {
        Span<byte> bytes = stackalloc byte[sizeof(ulong)];
        BinaryPrimitives.WriteUInt64BigEndian(bytes, word);
        file.Write(bytes);
    }
}
