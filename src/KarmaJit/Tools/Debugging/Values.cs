using System.Globalization;
using KarmaJit.Runtime.Execution;

namespace KarmaJit.Tools.Debugging;

/// <summary>A way to read the bits of a value.</summary>
internal enum Notation
{
    /// <summary>As <see cref="Values.Decimal"/> chooses.</summary>
    Decimal,
    Signed,
    Unsigned,
    Hexadecimal,
    Character,
    Double,
}

/// <summary>How the tracer and the debugger read and show a machine's values.</summary>
internal static class Values
{
    public static string Show(ulong value, int bytes, Notation notation) => notation switch
    {
        Notation.Signed => Signed(value, bytes).ToString(CultureInfo.InvariantCulture),
        Notation.Unsigned => value.ToString(CultureInfo.InvariantCulture),
        Notation.Hexadecimal => Hexadecimal(value, bytes),
        Notation.Character when value is >= ' ' and <= '~' => $"'{(char)value}'",
        Notation.Double => BitConverter.UInt64BitsToDouble(value).ToString(CultureInfo.InvariantCulture),
        _ => Decimal(value, bytes),
    };

    /// <summary>A word with its top bit set is more often a negative number than a huge one; a byte is not.</summary>
    public static string Decimal(ulong value, int bytes) =>
        Show(value, bytes, bytes < sizeof(uint) ? Notation.Unsigned : Notation.Signed);

    public static string Hexadecimal(ulong value, int bytes) =>
        "0x" + Convert.ToHexStringLower([.. BitConverter.GetBytes(value).Take(bytes).Reverse()]);

    public static long Signed(ulong value, int bytes) => (long)value << (64 - (8 * bytes)) >> (64 - (8 * bytes));

    public static ulong Unsigned(ulong value, int bytes) => value & (ulong.MaxValue >> (64 - (8 * bytes)));

    public static int CellBytes(this Machine machine) => 1 << machine.Layout.CellShift;

    /// <summary>A value in decimal or, if it is an address, as messages show those.</summary>
    public static string Show(this Machine machine, ulong value, int bytes, bool isAddress) =>
        isAddress ? machine.Image.FormatAddress((uint)value) : Decimal(value, bytes);

    /// <summary>The register that is the program counter, or -1 if none is.</summary>
    public static int CounterRegister(this Machine machine)
    {
        ulong[] before = machine.Registers();
        machine.Pc ^= 1;
        int changed = before.AsSpan().CommonPrefixLength(machine.Registers());
        machine.Pc ^= 1;
        return changed < before.Length ? changed : -1;
    }

    public static ulong[] Registers(this Machine machine)
    {
        ulong[] registers = new ulong[machine.RegisterCount];
        for (int i = 0; i < registers.Length; i++)
        {
            registers[i] = machine.GetRegister(i);
        }

        return registers;
    }
}
