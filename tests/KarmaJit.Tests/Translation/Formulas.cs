using CsCheck;
using KarmaJit.Translation.Ir;
using static KarmaJit.Translation.Ir.IrType;

namespace KarmaJit.Tests.Translation;

/// <summary>Values for the variables of a <see cref="Sketch"/>, and what a graph is told of their ranges.</summary>
internal sealed record Situation(long[] Values, Interval[] Ranges)
{
    public Sketch NewSketch()
    {
        var sketch = new Sketch();
        foreach ((Node read, Interval range) in sketch.Reads.Zip(Ranges))
        {
            read.Range = range;
        }

        return sketch;
    }

    public override string ToString() => string.Join(", ", Values.Zip(Ranges, (v, r) => $"{v} in {r.Min}..{r.Max}"));
}

/// <summary>Makes random formulas, rich in the constants and idioms at whose edges a rule could be wrong.</summary>
internal sealed class Formulas
{
    private const long SignBit = int.MinValue;

    private static readonly Gen<Op> Arithmetic = Pick(
        Op.Add, Op.Add, Op.Sub, Op.Sub, Op.Mul, Op.Div, Op.Rem, Op.DivSigned, Op.And, Op.And, Op.Or, Op.Xor, Op.Xor);

    private static readonly Gen<Op> Shifts = Pick(Op.Shl, Op.Shr, Op.ShrSigned);
    private static readonly Gen<Op> Comparisons = Pick(Op.Equal, Op.Less, Op.LessSigned);

    /// <param name="depth">How many operations or idioms may lie between a formula and its variables.</param>
    public Formulas(int depth)
    {
        Gen<Formula> words = Gen.OneOf(Constant(I32), Variable(I32, 0), Variable(I32, 0), Variable(I32, 1));
        Gen<Formula> wides = Gen.OneOf(Constant(I64), Variable(I64, 2));
        (Word, Wide) = (words, wides);
        for (int level = 0; level < depth; level++)
        {
            (Gen<Formula> word, Gen<Formula> wide) = (Gen.OneOf(words, Word, Word), Gen.OneOf(wides, Wide, Wide));
            Gen<Formula> condition = Conditions(word, wide);
            Word = Gen.OneOf(
                Operations(word, I32),
                Operations(word, I32),
                Idioms(word),
                condition,
                Selects(condition, word),
                Pick(Op.Low, Op.High).Select(wide, (op, a) => new Formula(op, I32, [a])));
            Wide = Gen.OneOf(
                Operations(wide, I64),
                Selects(condition, wide),
                Pick(Op.Widen, Op.WidenSigned).Select(word, (op, a) => new Formula(op, I64, [a])),
                Pick(Op.Order, Op.Pack).Select(word, word, (op, a, b) => new Formula(op, I64, [a, b])));
            Select = Gen.OneOf(Selects(condition, word), Selects(condition, wide), Extremes(word));
        }
    }

    public static Gen<Situation> Situations => Ranged(I32).Select(
        Ranged(I32), Ranged(I64), (x, y, w) => new Situation([x.Value, y.Value, w.Value], [x.Range, y.Range, w.Range]));

    public Gen<Formula> Word { get; }

    public Gen<Formula> Wide { get; }

    public Gen<Formula> Select { get; }

    public Gen<Formula> Any => Gen.OneOf(Word, Word, Wide);

    private static Gen<T> Pick<T>(params T[] values) => Gen.Int[0, values.Length - 1].Select(i => values[i]);

    /// <summary>Numbers next to a power of two or its negative, small ones most often.</summary>
    private static Gen<long> Edges(IrType type) => Gen
        .OneOf(Gen.Int[0, 2], Pick(8, 29, 31, 32, 62, 63), Gen.Int[0, type == I32 ? 31 : 63])
        .Select(Pick(1, 1, -1), Gen.Int[-1, 1], (bit, sign, step) => (sign * (1L << bit)) + step)
        .Select(value => type == I32 ? (int)value : value);

    private static Gen<(long Value, Interval Range)> Ranged(IrType type) =>
        Edges(type).Select(Edges(type), Gen.Bool, (value, other, isKnown) =>
            (value, isKnown ? new Interval(Math.Min(value, other), Math.Max(value, other)) : Interval.Full(type)));

    private static Gen<Formula> Variable(IrType type, int index) => Gen.Const(new Formula(Op.Read, type, [], index));

    private static Gen<Formula> Constant(IrType type) => Edges(type).Select(value => K(value, type));

    private static Formula K(long value, IrType type = I32) => new(Op.Const, type, [], value);

    private static Formula F(Op op, params Formula[] inputs) => new(op, inputs[0].Type, inputs);

    private static Formula Flip(Formula a) => F(Op.Xor, a, K(SignBit));

    private static Formula Choose(Formula condition, Formula a, Formula b) => new(Op.Select, a.Type, [condition, a, b]);

    private static Gen<Formula> Counts(int bits) => Gen.OneOf(
        Pick(0, 1, 2, bits - 1).Select(count => K(count)),
        Gen.Int[0, bits - 1].Select(count => K(count)),
        Variable(I32, 1).Select(y => F(Op.And, y, K(bits - 1))));

    private static Gen<Formula> Operations(Gen<Formula> operand, IrType type) => Gen.OneOf(
        Arithmetic.Select(operand, operand, (op, a, b) => F(op, a, b)),
        Arithmetic.Select(operand, Constant(type), (op, a, b) => F(op, a, b)),
        Shifts.Select(operand, Counts(type == I32 ? 32 : 64), (op, a, count) => F(op, a, count)),
        operand.Select(Gen.Int[0, 7], (a, dice) => dice == 0 ? F(Op.ByteSwap, a) : F(Op.Sub, K(0, type), a)));

    private static Gen<Formula> Conditions(Gen<Formula> word, Gen<Formula> wide) => Gen
        .OneOf(
            word.Select(word),
            wide.Select(wide),
            word.Select(word, (a, b) => (Flip(a), Flip(b))),
            word.Select(Constant(I32), (a, b) => (Flip(a), b)),
            word.Select(word, (a, b) => (new Formula(Op.Order, I64, [a, b]), K(0, I64))))
        .Select(Comparisons, Gen.Bool, (pair, op, isSwapped) =>
            new Formula(op, I32, isSwapped ? [pair.Item2, pair.Item1] : [pair.Item1, pair.Item2]))
        .Select(Gen.Bool, (test, isNegated) => isNegated ? F(Op.Not, test) : test);

    private static Gen<Formula> Selects(Gen<Formula> condition, Gen<Formula> arm) => Gen.OneOf(
        condition.Select(arm, arm, Choose),
        condition.Select(arm, Arithmetic, arm, (test, a, op, b) => Choose(test, F(op, a, b), a)),
        condition.Select(arm, Arithmetic, arm, (test, a, op, b) => Choose(test, a, F(op, a, b))));

    private static Gen<Formula> Extremes(Gen<Formula> word) => Comparisons.Select(
        word, word, Gen.Bool, (op, a, b, isLeast) => isLeast ? Choose(F(op, a, b), a, b) : Choose(F(op, a, b), b, a));

    // Each is as a compiler would write it or, by a slip, just not.
    private static Gen<Formula> Idioms(Gen<Formula> word) => word
        .Select(Gen.Int[0, 31], Pick(0, 0, 0, 1, -1), Constant(I32), Counts(32), (a, n, slip, k, count) =>
            new[]
            {
                F(Op.Sub, F(Op.Shr, Flip(a), count), F(Op.Shr, K(SignBit + slip), count)),
                F(Op.Sub, F(Op.Shr, Flip(a), K(n)), K((1L << (31 - n)) + slip)),
                F(Op.Sub, F(Op.Xor, F(Op.And, a, K((2L << n) - 1 + slip)), K(1L << n)), K(1L << n)),
                F(Op.Shr, F(Op.Add, F(Op.Shl, a, K(n)), k), count),
                F(Op.And, F(Op.Add, F(Op.Shl, a, K(n)), k), K((1L << (n + slip + 1)) - 1 >> 1)),
                F(Op.Equal, F(Op.Shr, a, K(31 - Math.Abs(slip))), K(0)),
            })
        .SelectMany(idioms => Pick(idioms));
}
