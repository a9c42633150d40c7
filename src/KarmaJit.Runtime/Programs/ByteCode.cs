namespace KarmaJit.Runtime.Programs;

/// <summary>For machines whose instructions are runs of up to four bytes.</summary>
internal static class ByteCode
{
    /// <summary>The four bytes at an offset, lowest first, with zeros for those past the end.</summary>
    public static uint Fetch(ReadOnlySpan<byte> code, uint offset)
    {
        uint bytes = 0;
        for (int i = 0; i < sizeof(uint) && (long)offset + i < code.Length; i++)
        {
            bytes |= (uint)code[(int)offset + i] << (8 * i);
        }

        return bytes;
    }
}
