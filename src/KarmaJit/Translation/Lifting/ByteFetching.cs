using KarmaJit.Translation.Ir;
using KarmaJit.Translation.Planning;

namespace KarmaJit.Translation.Lifting;

/// <summary>Fetching for machines whose cells are bytes, and whose instructions are runs of up to four.</summary>
internal static class ByteFetching
{
    /// <summary>The four bytes at any address, lowest first, with zeros for those outside memory.</summary>
    public static uint BytesAt(this CodeView code, uint address, uint memoryBytes)
    {
        uint bytes = 0;
        for (int i = 0; i < sizeof(uint) && (long)address + i < memoryBytes; i++)
        {
            bytes |= code[address + (uint)i] << (8 * i);
        }

        return bytes;
    }

    /// <summary>Fetches bytes that decide how the instruction is lifted, such as its opcode and registers.</summary>
    public static void FetchFixed(this Builder builder, uint address, int bytes)
    {
        for (uint cell = address; cell < address + bytes; cell++)
        {
            builder.Fetch(cell);
        }
    }

    /// <summary>Fetches a number, lowest byte first, which the guest may patch at will.</summary>
    public static Node FetchOperand(this Builder builder, uint address, int bytes)
    {
        // Byte by byte, as guests write them: a wider load would stall on such a store, and could not be forwarded from
        // it.
        Node value = builder.Fetch(address, byte.MaxValue);
        for (int i = 1; i < bytes; i++)
        {
            value += builder.Fetch(address + (uint)i, byte.MaxValue) << (8 * i);
        }

        return value;
    }

    /// <summary>
    /// Leaves the instruction at any address to the interpreter, until the guest writes another opcode there.
    /// </summary>
    public static void DeclineAt(this Builder builder, uint address)
    {
        builder.FetchFixed(address, address < builder.Graph.Layout.Cells ? 1 : 0);
        builder.Decline();
    }
}
