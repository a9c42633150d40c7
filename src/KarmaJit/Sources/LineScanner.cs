namespace KarmaJit.Sources;

/// <summary>
/// Reads one line from left to right as words and single symbols, for languages in which blanks only part words.
/// </summary>
/// <param name="line">The line.</param>
/// <param name="comment">The character that starts a comment wherever a word or symbol could stand.</param>
internal sealed class LineScanner(Token line, char comment)
{
    // Above any operand, and far from overflow.
    private const long HugeNumber = 1L << 40;

    private Token _rest = line;

    /// <summary>The word or symbol that comes next; empty at the end of the line.</summary>
    public Token Next
    {
        get
        {
            Token rest = _rest.Trim();
            ReadOnlySpan<char> text = rest.Span;
            if (text.IsEmpty || text[0] == comment)
            {
                return _rest.Slice(0, 0);
            }

            int length = 1;
            while (length < text.Length && IsInWord(text[0]) && IsInWord(text[length]))
            {
                length++;
            }

            return rest.Slice(0, length);
        }
    }

    public bool AtEnd => Next.IsEmpty;

    /// <summary>Gives each line of a file to a reader, and reports the lines that it refuses.</summary>
    public static void ReadLines(SourceFile file, char comment, DiagnosticBag diagnostics, Action<LineScanner> read)
    {
        for (int number = 1; number <= file.Lines.Length; number++)
        {
            try
            {
                read(new LineScanner(file.Line(number), comment));
            }
            catch (SyntaxException error)
            {
                diagnostics.Error(error.At, error.Message, error.Help);
            }
        }
    }

    public Token Take()
    {
        Token next = Next;
        SkipPast(next);
        return next;
    }

    public void SkipRest() => SkipPast(_rest);

    /// <summary>Takes a word or a run of symbols, in either case, if it comes next.</summary>
    public bool TryTake(string text)
    {
        Token next = Next;
        Token found = IsInWord(text[0]) || next.IsEmpty
            ? next
            : next.Slice(0, Math.Min(text.Length, _rest.End - next.Start));
        bool matches = found.Span.Equals(text, StringComparison.OrdinalIgnoreCase);
        if (matches)
        {
            SkipPast(found);
        }

        return matches;
    }

    public void Expect(string text, string? help = null)
    {
        if (!TryTake(text))
        {
            throw Expected($"'{text}'", help);
        }
    }

    public void ExpectEnd(string? help = null)
    {
        if (!AtEnd)
        {
            throw Expected("the end of the line", help);
        }
    }

    /// <summary>The error for finding what comes next in place of something else.</summary>
    public SyntaxException Expected(string what, string? help = null) =>
        new(Next, $"expected {what}, " + (AtEnd ? "but the line ends here" : $"not {Next.Quoted}"), help);

    /// <summary>Takes <c>name:</c> if it comes next, and returns the name.</summary>
    public Token? TryTakeLabel()
    {
        Token before = _rest;
        Token name = Take();
        if (!name.IsEmpty && IsInWord(name.Span[0]) && TryTake(":"))
        {
            return name;
        }

        _rest = before;
        return null;
    }

    /// <summary>Takes a word that starts with a letter or an underscore, if one comes next.</summary>
    public Token? TryTakeName() =>
        Next.Span is [char first, ..] && IsInWord(first) && !char.IsAsciiDigit(first) ? Take() : null;

    /// <summary>Takes a decimal or <c>0x</c> number.</summary>
    /// <param name="what">What the number is for, such as "a byte".</param>
    /// <param name="min">The least value allowed.</param>
    /// <param name="max">The greatest.</param>
    /// <param name="help">What to do about a number outside them.</param>
    public int TakeNumber(string what, int min, int max, string? help = null)
    {
        Token first = Next;
        bool isNegative = TryTake("-");
        long value = ValueOf(Next.Span) * (isNegative ? -1 : 1) ?? throw Expected(what);
        Token number = first.Through(Take());
        return value >= min && value <= max
            ? (int)value
            : throw new SyntaxException(
                number,
                FormattableString.Invariant($"{number.Quoted} is out of range: {what} is {min} to {max}"),
                help);
    }

    /// <summary>
    /// Takes text in quotes, in which a backslash hides the next character, and returns what is between them.
    /// </summary>
    public Token TakeQuoted(char quote)
    {
        Token open = Next;
        if (!TryTake(quote.ToString()))
        {
            throw Expected($"a string in {quote} quotes");
        }

        ReadOnlySpan<char> text = _rest.Span;
        for (int i = 0; i < text.Length; i += text[i] == '\\' ? 2 : 1)
        {
            if (text[i] == quote)
            {
                Token inside = _rest.Slice(0, i);
                _rest = _rest.Slice(i + 1);
                return inside;
            }
        }

        throw new SyntaxException(
            open.Through(_rest), "the string is not closed", $"end it with {quote} on the same line");
    }

    private static bool IsInWord(char c) => char.IsLetterOrDigit(c) || c == '_';

    private static long? ValueOf(ReadOnlySpan<char> word)
    {
        bool isHex = word is ['0', 'x' or 'X', _, ..];
        long value = 0;
        foreach (char c in isHex ? word[2..] : word)
        {
            if (!(isHex ? char.IsAsciiHexDigit(c) : char.IsAsciiDigit(c)))
            {
                return null;
            }

            value = Math.Min(HugeNumber, (value * (isHex ? 16 : 10)) + (c <= '9' ? c - '0' : (c | 0x20) - 'a' + 10));
        }

        return word.IsEmpty ? null : value;
    }

    private void SkipPast(Token token) => _rest = _rest.Slice(token.End - _rest.Start);
}
