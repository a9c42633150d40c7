namespace KarmaJit.Bench.Tiny;

internal enum Kind
{
    Number,
    Local,
    Global,
    Function,

    /// <summary>An array's name, and the index.</summary>
    Element,

    /// <summary>An operator, and its two operands.</summary>
    Binary,

    /// <summary>A test and two values.</summary>
    Choice,

    /// <summary>The arguments, and then the function.</summary>
    Call,
    Input,
    Block,

    /// <summary>The place, and the value.</summary>
    Assign,
    If,

    /// <summary>The test, the body, and what advances the loop.</summary>
    Loop,
    Break,
    Continue,
    Return,
    Print,
    Discard,
}

/// <summary>An expression or a statement of Tiny. Every value is an unsigned 32-bit integer.</summary>
internal sealed record Node(Kind Kind, params Node[] Parts)
{
    public string Name { get; init; } = "";

    public uint Value { get; init; }

    /// <summary>Where a statement starts; 0 in an expression, and in a part of another statement.</summary>
    public int Line { get; init; }

    public bool HasEffects => Kind is Kind.Call or Kind.Input || Parts.Any(part => part.HasEffects);

    public static Node Number(uint value) => new(Kind.Number) { Value = value };

    public static Node Binary(string op, Node left, Node right) => new(Kind.Binary, left, right) { Name = op };
}

internal sealed record Function(string Name, List<string> Parameters)
{
    public int Line { get; init; }

    public List<string> Locals { get; } = [];

    public Node Body { get; set; } = new(Kind.Block);
}

/// <param name="Size">The number of its elements.</param>
/// <param name="Contents">Numbers and functions; none for an array of zeros.</param>
internal sealed record TinyArray(uint Size, Node[] Contents);

/// <summary>A parsed program. It starts at <c>main</c>.</summary>
internal sealed class TinyProgram
{
    public OrderedDictionary<string, uint> Globals { get; } = [];

    public OrderedDictionary<string, TinyArray> Arrays { get; } = [];

    public OrderedDictionary<string, Function> Functions { get; } = [];

    /// <summary>A function as a value that a table can turn back into it. Zero is none.</summary>
    public int NumberOf(string function) => Functions.IndexOf(function) + 1;
}
