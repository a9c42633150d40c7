using KarmaJit.Runtime.Machines.Karma;
using KarmaJit.Sources;

namespace KarmaJit.Machines.Karma.Assembling;

/// <summary>An expression that has to wait until all names are known.</summary>
/// <param name="section">Where its value goes, which is also the place that <c>.</c> stands for.</param>
internal sealed class Operand(Token text, Field field, Section section, int offset)
{
    public Token Text { get; } = text;

    public Field Field { get; } = field;

    public Section Section { get; } = section;

    public int Offset { get; } = offset;

    /// <summary>The label that it counts from, if it has exactly one. Evaluating finds it.</summary>
    public Label? Base { get; set; }
}

/// <summary>The room that there is for a value.</summary>
/// <param name="what">Its name in a message.</param>
/// <param name="mask">The bits that it has in its word.</param>
internal sealed class Field(string what, long min, ulong max, uint mask)
{
    private const int MaxImmediate = (1 << 19) - 1;

    public static readonly Field Address = new("an address", 0, Instruction.AddressMask, Instruction.AddressMask);
    public static readonly Field Modifier = new("a modifier", short.MinValue, 0x7fff, Instruction.ModifierMask);
    public static readonly Field Immediate = new("an immediate", ~MaxImmediate, MaxImmediate, Instruction.AddressMask)
    {
        Help = "put a larger number in a uint32 constant, and 'load' it",
    };

    public static readonly Field SystemCall = CallCode();

    /// <summary>What <c>.syscall</c> declares.</summary>
    public static readonly Field HostCall = CallCode();

    public static readonly Field Byte = new("a char", 0, byte.MaxValue, byte.MaxValue);
    public static readonly Field Word = new("a word", int.MinValue, uint.MaxValue, uint.MaxValue);

    /// <summary>Two words, the low one first.</summary>
    public static readonly Field Pair = new("a uint64", long.MinValue, ulong.MaxValue, uint.MaxValue);

    public static readonly Field Size = new("a size", 0, uint.MaxValue, uint.MaxValue);

    public uint Mask { get; } = mask;

    public string? Help { get; private init; }

    public string Range => FormattableString.Invariant($"{what} is from {min} to {max}");

    public bool Holds(bool isNegative, ulong magnitude) => magnitude <= (isNegative ? 0 - (ulong)min : max);

    private static Field CallCode() =>
        new("a system call's code", ~MaxImmediate, MaxImmediate, Instruction.AddressMask);
}
