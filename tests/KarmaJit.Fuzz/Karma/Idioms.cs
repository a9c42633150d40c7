using KarmaJit.Fuzz.Generating;

namespace KarmaJit.Fuzz.Karma;

/// <summary>
/// What a compiler has to spell out, because Karma has no signed numbers and no bytes. Each idiom has several
/// spellings, and some programs get near misses of them, which a fold must not take for the real thing.
/// </summary>
/// <param name="writer">Where the instructions go.</param>
/// <param name="a">A scratch register.</param>
/// <param name="b">Another, which makes a pair with the first.</param>
/// <param name="c">A third.</param>
internal sealed partial class Idioms(Writer writer, int a, int b, int c)
{
    private readonly Dice _dice = writer.Dice;
    private readonly int _missesOneIn = writer.Dice.Pick(int.MaxValue, 40, 15, 6);

    private bool Misses => _dice.OneIn(_missesOneIn);

    /// <summary>Any idiom, on two values and a byte address.</summary>
    public void Any(int result, int left, int right, int address) => _dice.Pick(
        () => SetIfLess(result, left, right),
        () => ShiftSigned(result, left, right),
        () => Narrow(result, left),
        () => SignedProduct(result, left, right),
        () => Rescale(result, left, right),
        () => Load(result, address),
        () => Store(left, address))();

    /// <summary>Sets the flags as a signed comparison with another register, or with a constant, would.</summary>
    public void CompareSigned(int left, int right)
    {
        switch (_dice.Below(6))
        {
            case 0:
                int constant = _dice.Pick(0, 0, 1, -1, 127, -128, int.MaxValue, int.MinValue, writer.Immediate());
                FlipSign(a, left);
                writer.LoadWord(b, constant ^ int.MinValue);
                break;
            case 1:
                SignBit(c);
                string flip = _dice.Pick("xor", "add", "sub");
                Emit(Copy(a, left), Copy(b, right), $"{Op(flip)} r{a} r{c} 0", $"{Op(flip)} r{b} r{c} 0");
                break;
            case 2:
                Emit(Copy(a, left), $"shri r{a} {Count(31)}", $"cmpi r{a} {_dice.Below(2)}");
                return;
            case 3:
                SignBit(b);
                Emit(Copy(a, left), $"{Op("and")} r{a} r{b} 0", _dice.Pick($"cmpi r{a} 0", $"cmp r{a} r{b} 0"));
                return;
            default:
                FlipSign(a, left);
                if (Misses)
                {
                    Emit(Copy(b, right));
                }
                else
                {
                    FlipSign(b, right);
                }

                break;
        }

        Emit(_dice.OneIn(4) ? $"cmp r{b} r{a} {Near(0)}" : $"cmp r{a} r{b} {Near(0)}");
    }

    public void SetIfLess(int result, int left, int right)
    {
        CompareSigned(left, right);
        (int yes, int no) = _dice.Pick((1, 0), (1, 0), (0, 1), (-1, 0));
        Emit(_dice.OneIn(4) ? Copy(result, right) : $"lc r{result} {Near(yes)}");
        Unless(_dice.OneIn(2) ? "jl" : writer.AnyCondition(), $"lc r{result} {no}");
    }

    /// <summary>An arithmetic shift, by a constant or by the low bits of a register.</summary>
    public void ShiftSigned(int result, int value, int amount)
    {
        int? fixedCount = _dice.OneIn(3) ? null : _dice.Pick(0, 1, 8, 16, 24, 31, 31, _dice.Below(32));
        if (fixedCount is null)
        {
            Emit(Copy(b, amount), $"andi r{b} {_dice.Pick(31, 31, 7, 24)}");
        }

        switch (_dice.Below(4))
        {
            case 0:
                // Shift, and then extend the sign from where it has landed.
                SignBit(c);
                Emit(Shift(c), Copy(a, value), Shift(a), $"{Op("xor")} r{a} r{c} 0", $"{Op("sub")} r{a} r{c} 0");
                break;
            case 1:
                // A negative value is inverted before and after.
                SignMask(c, value);
                Emit(Copy(a, value), $"{Op("xor")} r{a} r{c} 0", Shift(a), $"{Op("xor")} r{a} r{c} 0");
                break;
            case 2 when fixedCount is { } count:
                FlipSign(a, value);
                writer.LoadWord(c, Near(int.MinValue >>> count));
                Emit(Shift(a), $"{Op("sub")} r{a} r{c} 0");
                break;
            default:
                FlipSign(a, value);
                SignBit(c);
                Emit(Shift(a), Shift(c), $"{Op("sub")} r{a} r{c} 0");
                break;
        }

        Emit(Copy(result, a));

        string Shift(int register) =>
            fixedCount is { } count ? $"shri r{register} {Count(count)}" : $"shr r{register} r{b} {(Misses ? 1 : 0)}";
    }

    /// <summary>A cast to a signed or unsigned type of fewer bits.</summary>
    public void Narrow(int result, int value)
    {
        Emit(Copy(result, value));
        KeepLow(result, _dice.Pick(8, 8, 16, 16, _dice.Between(1, 18)), isSigned: !_dice.OneIn(4));
    }

    /// <summary>Shifts, masks and sums in any order, as scaling an index up and down again leaves them.</summary>
    public void Rescale(int result, int left, int right)
    {
        Emit(Copy(a, left), Copy(b, right), $"shli r{b} {_dice.Between(1, 4)}", $"shli r{a} {_dice.Between(0, 4)}");
        for (int i = _dice.Between(2, 4); i > 0; i--)
        {
            int count = _dice.Pick(1, 2, 2, 3, 4, 16, 29);
            Emit(_dice.Pick(
                $"shli r{a} {count}", $"shri r{a} {count}", $"shri r{a} {count}", $"add r{a} r{b} 0",
                $"addi r{a} {_dice.Pick(_dice.Between(-9, 9), writer.Immediate())}",
                $"andi r{a} {_dice.Pick(1, 3, 7, 24, 255, -4, -8, writer.Immediate())}"));
        }

        Emit(Copy(result, a));
    }

    /// <summary>A signed quotient, remainder or high half of a product.</summary>
    public void SignedProduct(int result, int left, int right)
    {
        if (_dice.OneIn(2))
        {
            Emit(Copy(a, left), $"mul r{a} r{right} 0");
            IfNegative(c, left, $"{Op("sub")} r{b} r{right} 0");
            IfNegative(c, right, $"{Op("sub")} r{b} r{left} 0");
            Emit(Copy(result, b));
            return;
        }

        Emit(Copy(a, left), Copy(c, right));
        IfNegative(b, left, Negate(a));
        IfNegative(b, right, Negate(c));
        Emit($"ori r{c} {(writer.Slips ? 0 : 1)}", $"lc r{b} 0", $"div r{a} r{c} 0");
        int half = _dice.Pick(a, b);
        Emit(Copy(c, left), $"xor r{c} r{right} 0");
        IfNegative(c, half == a ? c : left, Negate(half));
        Emit(Copy(result, half));
    }

    private void KeepLow(int register, int bits, bool isSigned)
    {
        int sign = 1 << (bits - 1);
        string mask = $"andi r{register} {Near((2 * sign) - 1)}";
        string up = $"shli r{register} {Count(32 - bits)}";
        switch (isSigned ? _dice.Below(5) : _dice.Between(5, 7))
        {
            case 0:
                Emit(mask, $"{Op("xor")}i r{register} {Near(sign)}", $"subi r{register} {Near(sign)}");
                break;
            case 1:
                Emit($"addi r{register} {Near(sign)}", mask, $"addi r{register} {-Near(sign)}");
                break;
            case 2:
                Emit(mask, $"cmpi r{register} {Near(sign)}");
                Unless("jl", _dice.Pick($"subi r{register} {Near(2 * sign)}", $"ori r{register} {Near(-sign)}"));
                break;
            case 3:
                Emit(mask, Copy(c, register), $"andi r{c} {Near(sign)}", $"shli r{c} {Count(1)}");
                Emit($"{Op("sub")} r{register} r{c} 0");
                break;
            case 4:
                Emit(up);
                FlipSign(c, register);
                Emit($"shri r{c} {Count(32 - bits)}", $"subi r{c} {Near(sign)}", Copy(register, c));
                break;
            case 5:
                Emit(up, $"shri r{register} {Count(32 - bits)}");
                break;
            default:
                Emit(mask);
                break;
        }
    }

    private void SignBit(int register)
    {
        (int value, int count) = _dice.Pick((1, 31), (1, 31), (-1, 31), (-262144, 13), (0x8000, 16));
        Emit($"lc r{register} {Near(value)}", $"shli r{register} {Count(count)}");
    }

    private void FlipSign(int result, int value)
    {
        SignBit(result);
        Emit($"{Op(_dice.Pick("xor", "xor", "add"))} r{result} r{value} {Near(0)}");
    }

    /// <summary>All ones for a negative value, and otherwise zero.</summary>
    private void SignMask(int result, int value)
    {
        Emit(Copy(result, value), $"shri r{result} {Count(31)}");
        Emit(Negate(result));
    }

    private void IfNegative(int scratch, int value, params string[] instructions)
    {
        Emit(Copy(scratch, value), $"shri r{scratch} {Count(31)}", $"cmpi r{scratch} 0");
        Unless("jeq", instructions);
    }

    private string[] Negate(int register) => _dice.OneIn(2)
        ? [$"not r{register} 0", $"addi r{register} {Near(1)}"]
        : [$"subi r{register} {Near(1)}", $"xori r{register} -1"];

    private void Unless(string condition, params string[] instructions)
    {
        string skip = writer.NewLabel();
        Emit($"{(Misses ? writer.AnyCondition() : condition)} {skip}");
        Emit(instructions);
        writer.Place(skip);
    }

    private void Emit(params string[] instructions) => writer.Emit(instructions);

    private static string Copy(int result, int value, int offset = 0) => $"mov r{result} r{value} {offset}";

    private string Op(string name) => Misses ? _dice.Pick("add", "sub", "xor", "or", "and") : name;

    private int Count(int count) => Misses ? (count + _dice.Pick(-1, 1, 8)) & 31 : count;

    private int Near(int number) => Misses ? _dice.Pick(number - 1, number + 1, number >> 1, -number) : number;
}
