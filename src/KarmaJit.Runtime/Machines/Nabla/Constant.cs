namespace KarmaJit.Runtime.Machines.Nabla;

/// <summary>A constant: its marker in the file, and the bytes that it puts on the global stack.</summary>
internal sealed record Constant(byte Marker, byte[] Bytes)
{
    /// <summary>The ID bits are added to this, and give log2 of the size.</summary>
    public const byte IntegerMarker = 0x70;
    public const byte DoubleMarker = 0x74;
    public const byte StringMarker = 0x78;

    /// <summary>One of the three markers above.</summary>
    public int Kind => Marker & ~InstructionSet.IdBits;

    /// <summary>The constant as the file holds it.</summary>
    public byte[] Encode() => Kind == StringMarker ? [Marker, (byte)Bytes.Length, .. Bytes] : [Marker, .. Bytes];

    /// <summary>
    /// How many bytes the constant at the start of some takes, or -1 if the first is no constant's marker.
    /// </summary>
    public static int EncodedLength(ReadOnlySpan<byte> bytes) => (bytes[0] & ~InstructionSet.IdBits) switch
    {
        IntegerMarker => 1 + (1 << (bytes[0] & InstructionSet.IdBits)),
        DoubleMarker => 1 + sizeof(double),
        StringMarker => 2 + (bytes.Length > 1 ? bytes[1] : 0),
        _ => -1,
    };

    /// <summary>Reads exactly the bytes that <see cref="EncodedLength"/> counted.</summary>
    public static Constant Decode(ReadOnlySpan<byte> bytes) =>
        new(bytes[0], bytes[((bytes[0] & ~InstructionSet.IdBits) == StringMarker ? 2 : 1)..].ToArray());
}
