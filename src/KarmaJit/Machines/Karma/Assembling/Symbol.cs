using KarmaJit.Runtime.Programs;
using KarmaJit.Sources;

namespace KarmaJit.Machines.Karma.Assembling;

/// <summary>A name that the program defines.</summary>
internal abstract class Symbol(Token definition)
{
    public string Name { get; } = definition.Text;

    public Token Definition { get; } = definition;
}

/// <summary>A name for a word of a section.</summary>
internal sealed class Label(Token definition) : Symbol(definition)
{
    public Section? Section { get; set; }

    public int Offset { get; set; }

    /// <summary>The data that it names; null if it names none.</summary>
    public Extent? Extent { get; set; }

    /// <summary>Whether a <c>calli</c> or the <c>end</c> names it.</summary>
    public bool IsCalled { get; set; }

    public uint Address => Section!.Start + (uint)Offset;
}

/// <summary>The name that a <c>.equ</c> gives to a value.</summary>
internal sealed class Equate(Token definition, Operand operand) : Symbol(definition)
{
    public enum Progress
    {
        Waiting,
        Begun,
        Known,
        Failed,
    }

    public Operand Operand { get; } = operand;

    public Progress State { get; set; }

    public Number Value { get; set; }
}

/// <summary>Adjacent values of one kind, which one or more labels name.</summary>
internal sealed class Extent(DatumKind kind, int offset)
{
    public DatumKind Kind { get; } = kind;

    /// <summary>From the start of its section.</summary>
    public int Offset { get; } = offset;

    public int Cells { get; set; }
}
