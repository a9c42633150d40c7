using KarmaJit.Sources;

namespace KarmaJit.Machines.Karma.Assembling;

/// <summary>
/// Works out one expression, with C's operators and their precedence. It stops at each name to be told its value, and
/// keeps its own stack, so no source can overflow the host's. Every failure is a <see cref="SyntaxException"/>.
/// </summary>
internal sealed class Calculation(Operand operand)
{
    private const int Parenthesis = 0;
    private const int Loosest = 1;
    private const int Unary = 7;
    private const int Bits = 64;

    private Token _rest = operand.Text;
    private Pending? _pending;
    private bool _hasValue;

    public Operand Operand { get; } = operand;

    /// <summary>The latest value and, at the end, the result.</summary>
    public Number Value { get; private set; }

    /// <summary>Goes on to the next name, whose value it then needs. An empty token means that it is done.</summary>
    public Token Advance()
    {
        while (true)
        {
            Token next = Lexemes.First(_rest, out _rest);
            if (_hasValue && next.IsEmpty)
            {
                Reduce(Loosest);
                return _pending is null ? next : throw new SyntaxException(_pending.Sign, "this '(' is not closed");
            }

            if (_hasValue)
            {
                TakeOperator(next);
            }
            else if (next.Span is ['(' or '-' or '+' or '~'])
            {
                Push(next, next.Span is ['('] ? Parenthesis : Unary);
            }
            else if (!Lexemes.IsValue(next))
            {
                throw Expected("a number, a character or a name", next);
            }
            else if (next.Span[0] is '\'' or (>= '0' and <= '9'))
            {
                Supply(new Number(next.Span[0] == '\'' ? CodeOf(next) : Integers.ValueOf(next)));
            }
            else
            {
                return next;
            }
        }
    }

    public void Supply(Number value)
    {
        Value = value;
        _hasValue = true;
    }

    private static int PrecedenceOf(Token sign) => sign.Span switch
    {
        ['*' or '/' or '%'] => 6,
        ['+' or '-'] => 5,
        ['<', '<'] or ['>', '>'] => 4,
        ['&'] => 3,
        ['^'] => 2,
        ['|'] => Loosest,
        _ => throw Expected("an operator", sign),
    };

    private static SyntaxException Expected(string what, Token found) => new(
        found,
        $"expected {what}, " + (found.IsEmpty ? "but the value ends here" : $"not {found.Quoted}"),
        found.Span switch
        {
            [';'] or ['/', '/'] => "a comment starts with '#'",
            ['"'] => "a character stands between ' and ', and a text needs 'string'",
            _ when Lexemes.IsValue(found) => "commas part the values of a list",
            _ => "the operators are + - * / % << >> & | ^ and ~",
        });

    private static ulong CodeOf(Token literal)
    {
        if (literal.Span is not ['\'', .. var inside, '\''])
        {
            bool isCut = literal.File.Lines[literal.Line - 1].AsSpan(literal.End) is ['#', ..];
            throw new SyntaxException(
                literal,
                "the character is not closed",
                isCut ? @"'#' starts a comment even inside quotes: write '\#'" : "end it with '");
        }

        return ConstantEncoder.Unescape(inside) is [< '\u0080' and char only] ? only : throw new SyntaxException(
            literal,
            $"{literal.Text} is not one ASCII character",
            inside is ['\\', ..] ? "there are no numeric escapes; write the code as a number" : "use a string");
    }

    private static Number Apply(Token sign, Number left, Number right) => sign.Span[0] switch
    {
        '+' => left + right,
        '-' => left - right,
        '*' => left * right,
        '/' or '%' when right.Magnitude == 0 => throw new SyntaxException(sign, "the expression divides by zero"),
        '/' => left / right,
        '%' => left % right,
        '<' or '>' when right.IsNegative || right.Magnitude >= Bits =>
            throw new SyntaxException(sign, $"the expression shifts by {right}", $"a shift is by 0 to {Bits - 1}"),
        '<' => left << (int)right.Magnitude,
        '>' => left >> (int)right.Magnitude,
        '&' => left & right,
        '^' => left ^ right,
        '|' => left | right,
        _ => ~right,
    };

    private void TakeOperator(Token sign)
    {
        if (sign.Span is [')'])
        {
            Reduce(Loosest);
            _pending = (_pending ?? throw new SyntaxException(sign, "this ')' closes nothing")).Below;
            return;
        }

        int precedence = PrecedenceOf(sign);
        Reduce(precedence);
        Push(sign, precedence);
    }

    private void Push(Token sign, int precedence)
    {
        _pending = new Pending(sign, precedence, precedence == Unary ? default : Value, _pending);
        _hasValue = false;
        if (_pending.Depth > SourceLimits.MaxExpressionDepth)
        {
            throw new SyntaxException(
                sign,
                $"the expression nests deeper than the limit of {SourceLimits.MaxExpressionDepth} levels",
                $"name its parts with '{Syntax.Equate}'");
        }
    }

    /// <summary>Applies the pending operators that bind at least so tightly.</summary>
    private void Reduce(int precedence)
    {
        for (; _pending?.Precedence >= precedence; _pending = _pending.Below)
        {
            try
            {
                Value = Apply(_pending.Sign, _pending.Left, Value);
            }
            catch (OverflowException)
            {
                Token sign = _pending.Sign;
                throw new SyntaxException(
                    sign, $"the expression overflows: the result of this {sign.Quoted} does not fit {Bits} bits");
            }
        }
    }

    /// <summary>An operator that waits for its right operand, or a parenthesis that waits to be closed.</summary>
    private sealed record Pending(Token Sign, int Precedence, Number Left, Pending? Below)
    {
        public int Depth { get; } = 1 + (Below?.Depth ?? 0);
    }
}
