using KarmaJit.Runtime.Execution;

namespace KarmaJit.Tools.Debugging;

/// <summary>How the tracer and the debugger read and show a machine's values.</summary>
internal static class Values
{
    /// <summary>In decimal. A word with its top bit set is far more often a small negative number than a huge one; a byte is not.</summary>
    public static string Decimal(ulong value, int bytes) => FormattableString.Invariant($"{bytes switch
    {
        sizeof(uint) => (int)value,
        _ => (long)value,
    }}");

    public static string Hexadecimal(ulong value, int bytes) => "0x" + Convert.ToHexStringLower([.. BitConverter.GetBytes(value).Take(bytes).Reverse()]);

    public static int CellBytes(this Machine machine) => 1 << machine.Layout.CellShift;

    /// <summary>The register that is the program counter, or -1 if none is.</summary>
    public static int CounterRegister(this Machine machine)
    {
        ulong[] before = machine.Registers();
        machine.Pc ^= 1;
        int changed = before.AsSpan().CommonPrefixLength(machine.Registers());
        machine.Pc ^= 1;
        return changed < before.Length ? changed : -1;
    }

    public static ulong[] Registers(this Machine machine) => [.. Enumerable.Range(0, machine.RegisterCount).Select(machine.GetRegister)];
}
