using KarmaJit.Runtime.Machines.Nabla;
using KarmaJit.Sources;

namespace KarmaJit.Machines.Nabla;

/// <summary>The words of solace that the assembler and the disassembler share.</summary>
internal static class Syntax
{
    public const string Init = ".init";
    public const string File = ".file";
    public const string String = ".string";
    public const string Double = ".double";

    /// <summary>Our addition: an instruction or a constant as the file's bytes, for what solace cannot say.</summary>
    public const string Raw = ".raw";

    /// <summary>Joins a function's name and one of its labels in a source map.</summary>
    public const char Qualifier = '.';

    /// <summary>A source <c>call</c> is store-function, store-roi and the call itself.</summary>
    public const int CallLength = 3;

    /// <summary>The integer directives, indexed by log2 of their size.</summary>
    public static readonly string[] Integers = [".int8", ".int16", ".int32", ".int64"];

    public static readonly string[] Directives = [Init, File, String, Double, .. Integers, Raw];

    /// <summary>The instructions that a source may name.</summary>
    public static readonly InstructionInfo[] Instructions =
        Array.FindAll(InstructionSet.All, row => row.Opcode is not (Opcode.StoreFunction or Opcode.StoreRoi));

    /// <summary>Whether a word is a keyword, in any case.</summary>
    public static bool Is(Token word, string keyword) => word.Span.Equals(keyword, StringComparison.OrdinalIgnoreCase);

    public static Token WithoutComment(Token text) =>
        text.Span.IndexOf(';') is >= 0 and int comment ? text.Slice(0, comment) : text;

    /// <summary>The words of a piece of a line, up to its comment. Commas count as blanks.</summary>
    public static List<Token> WordsOf(Token text)
    {
        var words = new List<Token>();
        for (Token rest = WithoutComment(text); rest.FirstWord(out rest, separator: ',') is { IsEmpty: false } word;)
        {
            words.Add(word);
        }

        return words;
    }
}
