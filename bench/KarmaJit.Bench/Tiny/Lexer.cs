using System.Text.RegularExpressions;

namespace KarmaJit.Bench.Tiny;

internal sealed record Token(string Text, int Line);

/// <summary>Splits Tiny into tokens, among them the ends of lines and the changes of indentation.</summary>
internal static partial class Lexer
{
    public const string EndOfLine = "end of line";
    public const string Indent = "indentation";
    public const string Dedent = "end of block";
    public const string End = "end of file";

    public static List<Token> Read(string source)
    {
        List<Token> tokens = [];
        Stack<int> indents = new([0]);
        int line = 1;
        int brackets = 0;
        int lineStart = 0;
        foreach (Match match in Tokens().Matches(source.ReplaceLineEndings("\n") + "\n"))
        {
            bool startsLine = tokens is [] or [.., { Text: EndOfLine }];
            if (match.Value == "\n")
            {
                lineStart = match.Index + 1;
                if (brackets == 0 && !startsLine)
                {
                    tokens.Add(new Token(EndOfLine, line));
                }
            }
            else if (match.Value[0] != '#')
            {
                if (startsLine)
                {
                    IndentTo(match.Index - lineStart);
                }

                brackets += match.Value is "(" or "[" ? 1 : match.Value is ")" or "]" ? -1 : 0;
                tokens.Add(new Token(match.Value, line));
            }

            line += match.Value.Count('\n');
        }

        IndentTo(0);
        return [.. tokens, new Token(End, line)];

        void IndentTo(int column)
        {
            for (; column < indents.Peek(); indents.Pop())
            {
                tokens.Add(new Token(Dedent, line));
            }

            if (column > indents.Peek())
            {
                indents.Push(column);
                tokens.Add(new Token(Indent, line));
            }
        }
    }

    [GeneratedRegex(""""b?"""(?s:.*?)"""|b?"(?:\\.|[^"\\])*"|#.*|\w+|(?:<<|>>|//|[-+*%&|^<>=!])=?|\S|\n"""")]
    private static partial Regex Tokens();
}
