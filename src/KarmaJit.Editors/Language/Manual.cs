using KarmaJit.Machines.Karma;
using KarmaJit.Runtime.Machines.Karma;

namespace KarmaJit.Editors.Language;

/// <summary>What a word of the language means: how it is written, and what it does.</summary>
internal sealed record Entry(string Word, string Form, string Meaning);

/// <summary>The words of Karma's language, explained for hovers and completion.</summary>
internal static class Manual
{
    private static readonly Entry[] Directives =
    [
        Directive("uint32", "VALUE, ...", "A constant of one word or, with commas, an array of them."),
        Directive("uint64", "VALUE, ...", "Constants of two words each, the low one first."),
        Directive("double", "NUMBER, ...", "Floating-point constants of two words each, the low one first."),
        Directive("char", "'c', ...", "Constants of one word each, which holds a byte."),
        Directive("string", "\"text\"", "A word for each byte of the text, and a zero word."),
        Directive(Syntax.Include, "PATH", "Assembles another file first, and once. It goes at the top of a file."),
        Directive(Syntax.End, "ADDRESS", "Names the first instruction. A program has exactly one."),
        Directive(Syntax.Dialect, "NAME", "Settles the dialect: early, classic or framed."),
        Directive(Syntax.Stack, "WORD", "Sets the first value of r14."),
        Directive(Syntax.Entry, "WORD", "Takes the place of `end`, and may lie outside memory."),
        Directive(Syntax.HostCall, "CODE", "Declares a system call that a .NET host provides."),
        Directive(Syntax.CodeWord, "WORD, ...", "Raw words in the code."),
        Directive(Syntax.ConstantWord, "WORD, ...", "Raw words among the constants, with no type word."),
        Directive(Syntax.DataWord, "WORD, ...", "Words of the data segment."),
        Directive(Syntax.Space, "COUNT", "Reserves words, which start as zero and lie after everything else."),
        Directive(Syntax.Equate, "NAME VALUE", "Names a value, which takes no memory."),
        Directive(Syntax.File, "NUMBER \"NAME\"", "Numbers a source that this file was compiled from."),
        Directive(Syntax.Location, "FILE LINE", "The instructions below come from this line of that source."),
    ];

    public static Entry Here { get; } = new(
        ".", ".", "The address of this instruction or value; in `.equ`, the one after the last.");

    /// <summary>Each by its name, and then each by its code.</summary>
    public static IEnumerable<Entry> SystemCalls =>
        from byName in (bool[])[true, false]
        from call in SystemCallSet.All
        select new Entry(
            byName ? call.Name : $"{(int)call.Code}",
            $"syscall r {(byName ? (int)call.Code : call.Name)}",
            $"{call.Name}: {call.Effect}");

    public static Entry? SystemCall(string word) => SystemCalls.FirstOrDefault(entry => entry.Word == word);

    public static IEnumerable<Entry> Keywords(Dialect dialect) =>
        [.. InstructionSet.All.Where(info => dialect.CodeOf(info.Opcode) >= 0).Select(Of), .. Directives];

    public static Entry? Keyword(string word) => Syntax.InstructionNamed(word) is { } info
        ? Of(info)
        : Array.Find(Directives, entry => entry.Word.Equals(word, StringComparison.OrdinalIgnoreCase));

    public static Entry Register(int number, Dialect dialect) => new($"r{number}", $"r{number}", number switch
    {
        KarmaMachine.InstructionPointer => "The address of the next instruction. Writing it jumps.",
        KarmaMachine.StackPointer => "The stack pointer: the cell that the next push fills."
            + (dialect.HasFrames ? "" : " On entry to a function, its first argument is at r14 + 2."),
        KarmaMachine.FramePointer when dialect.HasFrames =>
            "The frame pointer. A function's first argument is at r13 + 3.",
        _ => $"A register of 32 bits. With r{number + 1} it makes a pair, of which it is the low half.",
    });

    private static Entry Directive(string word, string operand, string meaning) =>
        new(word, $"{word} {operand}", meaning);

    private static Entry Of(InstructionInfo info)
    {
        (string operands, string legend) = info.Format switch
        {
            Format.RR => ("r s modifier", " Here x is the register s plus the modifier."),
            Format.RI => ("r x", " Here x is a value from -524288 to 524287."),
            Format.RM => ("r x", " Here x is a label or an address."),
            _ => ("x", ""),
        };
        bool usesX = info.Effect.Split(' ', '.', ',').Contains("x");
        bool usesPair = (info.Receiver | info.Source).HasFlag(Use.Pair);
        string pairs = usesPair ? " A pair is a register or cell and the next one, low half first." : "";
        return new Entry(info.Name, $"{info.Name} {operands}", info.Effect + (usesX ? legend : "") + pairs);
    }
}
