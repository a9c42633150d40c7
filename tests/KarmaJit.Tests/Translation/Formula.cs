using System.Numerics;
using KarmaJit.Translation.Ir;

namespace KarmaJit.Tests.Translation;

/// <summary>
/// An expression as it was written, and an evaluator that shares nothing with the translator: it computes with
/// unbounded integers, and wraps the result.
/// </summary>
/// <param name="Op">The operation.</param>
/// <param name="Type">The type of its result.</param>
/// <param name="Inputs">Its operands.</param>
/// <param name="Value">A constant's value, or a variable's index in <see cref="Sketch.Reads"/>.</param>
internal sealed record Formula(Op Op, IrType Type, Formula[] Inputs, long Value = 0)
{
    public IEnumerable<Formula> Parts => Inputs.SelectMany(input => input.Parts).Append(this);

    private int Bits => Type == IrType.I32 ? 32 : 64;

    /// <summary>What a graph has made of an expression.</summary>
    public static Formula Of(Node node) => new(node.Op, node.Type, [.. node.Inputs.Select(Of)], node.Value);

    public Node BuildIn(Sketch sketch) => Inputs.Select(input => input.BuildIn(sketch)).ToArray() switch
    {
        [var a] => a.Apply(Op),
        [var a, var b] => a.With(Op, b),
        [var condition, var a, var b] => condition.Select(a, b),
        _ => Op == Op.Const ? sketch.Graph.Const(Type, Value) : sketch.Reads[Value],
    };

    /// <summary>The signed value, or null if a division in it would throw.</summary>
    public long? ValueFor(long[] variables)
    {
        long?[] inputs = [.. Inputs.Select(input => input.ValueFor(variables))];
        BigInteger? exact = inputs.Contains(null) ? null
            : Op == Op.Read ? variables[Value]
            : Exact([.. inputs.Select(input => (BigInteger)input.Value)]);
        return exact is { } value ? (long)(Unsigned(value + Power(Bits - 1)) - Power(Bits - 1)) : null;
    }

    public override string ToString() => Op switch
    {
        Op.Const => $"{Value}",
        Op.Read => $"{"xyw"[(int)Value]}",
        _ => $"{Op}({string.Join<Formula>(", ", Inputs)})",
    };

    private static BigInteger Power(BigInteger exponent) => BigInteger.Pow(2, (int)exponent);

    private static BigInteger Truth(bool holds) => holds ? 1 : 0;

    private BigInteger Unsigned(BigInteger value) => value & (Power(Bits) - 1);

    private BigInteger? Exact(BigInteger[] s)
    {
        BigInteger[] u = [.. s.Select((value, i) => Inputs[i].Unsigned(value))];
        return Op switch
        {
            Op.Const => Value,
            Op.Add => s[0] + s[1],
            Op.Sub => s[0] - s[1],
            Op.Mul => s[0] * s[1],
            Op.MulHigh => u[0] * u[1] / Power(64),
            Op.Div or Op.Rem or Op.DivSigned when s[1] == 0 => null,
            Op.DivSigned when s[0] / s[1] == Power(Bits - 1) => null,
            Op.Div => u[0] / u[1],
            Op.Rem => u[0] % u[1],
            Op.DivSigned => s[0] / s[1],
            Op.And => s[0] & s[1],
            Op.Or => s[0] | s[1],
            Op.Xor => s[0] ^ s[1],
            Op.Shl or Op.Shr or Op.ShrSigned when u[1] >= Bits => throw new InvalidOperationException($"{this}"),
            Op.Shl => s[0] * Power(s[1]),
            Op.Shr => u[0] / Power(s[1]),
            Op.ShrSigned => s[0] >> (int)s[1],
            Op.ByteSwap => Enumerable.Range(0, Bits / 8)
                .Aggregate(BigInteger.Zero, (swapped, i) => (swapped * 256) + (u[0] / Power(8 * i) % 256)),
            Op.Equal => Truth(s[0] == s[1]),
            Op.Less => Truth(u[0] < u[1]),
            Op.LessSigned => Truth(s[0] < s[1]),
            Op.Not => 1 - s[0],
            Op.Select => s[0] == 0 ? s[2] : s[1],
            Op.Order => u[0] - u[1],
            Op.Widen => u[0],
            Op.WidenSigned or Op.Low => s[0],
            Op.High => u[0] / Power(32),
            Op.Pack => u[0] + (u[1] * Power(32)),
            _ => throw new NotSupportedException($"{Op}"),
        };
    }
}
