using KarmaJit.Runtime.Machines.Karma;

namespace KarmaJit.Machines.Karma;

/// <summary>
/// The words of the assembly language other than mnemonics, for the assembler and the disassembler alike.
/// </summary>
internal static class Syntax
{
    public const string Include = "include";
    public const string End = "end";

    // The directives that start with a dot are extensions.
    public const string Dialect = ".dialect";
    public const string Stack = ".stack";
    public const string HostCall = ".syscall";
    public const string Entry = ".entry";
    public const string CodeWord = ".word";
    public const string ConstantWord = ".const";
    public const string DataWord = ".data";
    public const string Space = ".space";
    public const string Equate = ".equ";
    public const string File = ".file";
    public const string Location = ".loc";

    /// <summary>In an expression, the place that the assembler has reached.</summary>
    public const char Here = '.';

    /// <summary>
    /// The characters that may follow a backslash, and in <see cref="Escaped"/> what each stands for.
    /// </summary>
    public const string Escapes = "'\"?\\abfnrtv#";
    public const string Escaped = "'\"?\\\a\b\f\n\r\t\v#";

    /// <summary>Indexed by <see cref="ConstantType"/>.</summary>
    public static readonly string[] Types = ["uint32", "uint64", "double", "char", "string"];

    // An open hash table. Every line of a source is looked up, and a dictionary would need each word as a string.
    private const int Slots = 251;
    private static readonly long[] Keys = new long[Slots];
    private static readonly InstructionInfo?[] Mnemonics = IndexMnemonics();

    public static string[] Directives =>
    [
        Include, End, Dialect, Stack, HostCall, Entry, CodeWord, ConstantWord, DataWord, Space, Equate, File, Location,
    ];

    public static SystemCallInfo? SystemCallNamed(string word)
    {
        foreach (SystemCallInfo call in SystemCallSet.All)
        {
            if (call.Name == word)
            {
                return call;
            }
        }

        return null;
    }

    /// <summary>The instruction of any dialect that a word names, in either case.</summary>
    public static InstructionInfo? InstructionNamed(ReadOnlySpan<char> word) => Mnemonics[SlotOf(KeyOf(word))];

    /// <summary>The number of the register that a word names, in either case, or -1.</summary>
    public static int RegisterNamed(ReadOnlySpan<char> word) => word switch
    {
        ['r' or 'R', >= '0' and <= '9'] => word[1] - '0',
        ['r' or 'R', '1', >= '0' and <= '5'] => 10 + word[2] - '0',
        _ => -1,
    };

    public static bool IsListed(Syscall code) => code is Syscall.Exit or (>= Syscall.ScanInt and <= Syscall.PutChar);

    /// <summary>A word's letters and digits, a byte each and in one case; 0 if it can be no mnemonic.</summary>
    private static long KeyOf(ReadOnlySpan<char> word)
    {
        long key = 0;
        foreach (char c in word)
        {
            if (word.Length > sizeof(long) || !char.IsAsciiLetterOrDigit(c))
            {
                return 0;
            }

            key = (key << 8) | c | 0x20;
        }

        return key;
    }

    /// <summary>The slot that holds a key, or else an empty one.</summary>
    private static int SlotOf(long key)
    {
        int slot = (int)(key % Slots);
        while (Keys[slot] != key && Keys[slot] != 0)
        {
            slot = (slot + 1) % Slots;
        }

        return slot;
    }

    private static InstructionInfo?[] IndexMnemonics()
    {
        var mnemonics = new InstructionInfo?[Slots];
        foreach (InstructionInfo info in InstructionSet.All)
        {
            Add(info.Name, info);
        }

        // The specifications' spelling; the author's assembler has the shorter one.
        Add("dtoid", InstructionSet.All[(int)Opcode.Dtoi]);
        return mnemonics;

        void Add(string name, InstructionInfo info)
        {
            int slot = SlotOf(KeyOf(name));
            Keys[slot] = KeyOf(name);
            mnemonics[slot] = info;
        }
    }
}
