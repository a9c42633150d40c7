namespace KarmaJit.Runtime.Machines.Karma;

/// <summary>One of Karma's three forms: an opcode table, a header layout and a calling convention.</summary>
internal sealed class Dialect
{
    public static readonly Dialect Early = new("early", hasFrames: false, hasLa: false);
    public static readonly Dialect Classic = new("classic", hasFrames: false, hasLa: true);
    public static readonly Dialect Framed = new("framed", hasFrames: true, hasLa: true);

    private Dialect(string name, bool hasFrames, bool hasLa)
    {
        Name = name;
        HasFrames = hasFrames;
        int code = 0;
        for (Opcode opcode = 0; opcode < Opcode.Unknown; opcode++)
        {
            if ((opcode != Opcode.Prc || hasFrames) && (opcode != Opcode.La || hasLa))
            {
                Opcodes[code++] = opcode;
            }
        }

        while (code < Opcodes.Length)
        {
            Opcodes[code++] = Opcode.Unknown;
        }
    }

    public string Name { get; }

    /// <summary>Whether calls chain frames through r13.</summary>
    public bool HasFrames { get; }

    /// <summary>The operation for each value of a word's top byte.</summary>
    public Opcode[] Opcodes { get; } = new Opcode[256];

    /// <summary>Whether SCANINT and PRINTINT are unsigned.</summary>
    public bool HasUnsignedIO => this == Classic;

    /// <summary>Where the header holds the entry point; the stack pointer and the processor id follow it.</summary>
    public int EntryOffset => HasFrames ? 24 : 28;

    public static Dialect? Named(string name) => name switch
    {
        "early" => Early,
        "classic" => Classic,
        "framed" => Framed,
        _ => null,
    };

    public Instruction Decode(uint word) => new(Opcodes[word >> 24], word);

    /// <summary>An operation's top byte, or -1 if this dialect lacks it.</summary>
    public int CodeOf(Opcode opcode)
    {
        // Gaps only ever move an operation down.
        int code = (int)opcode;
        while (code >= 0 && Opcodes[code] != opcode)
        {
            code--;
        }

        return code;
    }

    public override string ToString() => Name;
}
