using System.Buffers.Binary;
using System.Diagnostics.CodeAnalysis;
using System.Reflection.Emit;
using KarmaJit.Runtime.Execution;
using KarmaJit.Translation.Ir;

namespace KarmaJit.Translation.Emitting;

/// <summary>Writes the IL of expressions, loads and stores.</summary>
internal sealed class TreeEmitter(Graph graph, IlMethod il, RyuJitWorkarounds workarounds)
{
    /// <summary>Leaves a tree's value on the stack.</summary>
    public void Push(Tree tree)
    {
        if (tree.IsInlined)
        {
            Evaluate(tree);
        }
        else
        {
            il.LoadLocal(tree.Local);
        }
    }

    public void Evaluate(Tree tree)
    {
        Node node = tree.Node;
        switch (node)
        {
            case { IsConst: true }:
                il.Load(node.Type, node.Value);
                break;
            case { Op: Op.Entry }:
                il.LoadEntry();
                break;
            case { Op: Op.Read }:
                PushStateAddress(graph.Variables[node.Value].Offset);
                il.Emit(LoadOf(node.Type));
                break;
            case { Op: Op.Write }:
                Save(new Save(graph.Variables[node.Value].Offset, tree.A));
                break;
            case Access access:
                int shift = graph.Layout.CellShift;
                PushAddress(tree.A, access.CountsBytes ? 0 : shift, access.Displacement << shift);
                if (access.Op == Op.Store)
                {
                    Push(tree.B);
                }

                il.Emit(access.Op == Op.Store ? StoreOf(access.Width) : LoadOf(access.Width));
                break;
            case HelperCall call:
                il.LoadMachine();
                Array.ForEach(tree.Inputs, Push);
                il.Call(call.Helper.Method);
                break;
            case { Op: Op.Pack }:
                PushOperand(tree, 0);
                il.Emit(OpCodes.Conv_U8);
                PushOperand(tree, 1);
                il.Emit(OpCodes.Conv_U8);
                il.Load(32);
                il.Emit(OpCodes.Shl);
                il.Emit(OpCodes.Or);
                break;
            case { Op: Op.Order }:
                PushOperand(tree, 0);
                il.Emit(OpCodes.Conv_U8);
                PushOperand(tree, 1);
                il.Emit(OpCodes.Conv_U8);
                il.Emit(OpCodes.Sub);
                break;
            default:
                PushOperands(tree);
                Apply(node);
                if (workarounds.HidesResultOf(node))
                {
                    Hide(node.Type);
                }

                break;
        }
    }

    /// <summary>Goes to a label if a condition has a given truth.</summary>
    public void BranchIf(Tree condition, bool truth, int label)
    {
        Op op = condition.IsInlined ? condition.Node.Op : Op.Const;
        if (op == Op.Not)
        {
            BranchIf(condition.A, !truth, label);
            return;
        }

        if (op == Op.Or && condition.Node.A.IsCondition && condition.Node.B.IsCondition)
        {
            int holds = truth ? label : il.NewLabel();
            BranchIf(condition.A, true, holds);
            BranchIf(condition.B, truth, label);
            il.MarkLabel(truth ? il.NewLabel() : holds);
            return;
        }

        // The negation of a comparison of doubles has to hold for a NaN.
        (OpCode yes, OpCode no) = op switch
        {
            Op.Equal or Op.EqualDouble => (OpCodes.Beq, OpCodes.Bne_Un),
            Op.Less => (OpCodes.Blt_Un, OpCodes.Bge_Un),
            Op.LessSigned => (OpCodes.Blt, OpCodes.Bge),
            Op.LessDouble => (OpCodes.Blt, OpCodes.Bge_Un),
            Op.LessOrEqualDouble => (OpCodes.Ble, OpCodes.Bgt_Un),
            _ => (OpCodes.Brtrue, OpCodes.Brfalse),
        };
        if (yes == OpCodes.Brtrue)
        {
            Push(condition);
        }
        else
        {
            PushOperands(condition);
        }

        il.Branch(truth ? yes : no, label);
    }

    public void Save(Save save)
    {
        PushStateAddress(save.Offset);
        Push(save.Value);
        il.Emit(StoreOf(save.Value.Node.Type));
    }

    /// <summary>
    /// Pushes memory's address plus a scaled index plus a number of bytes, in the shape of an addressing mode.
    /// </summary>
    public void PushAddress(Tree? index, int shift, long bytes)
    {
        il.LoadMemory();
        if (index is not (null or { Node: { IsConst: true, Value: 0 } }))
        {
            // One conversion does for the widening too.
            Tree value = index is { IsInlined: true, Node.Op: Op.Widen or Op.WidenSigned } ? index.A : index;
            Push(value);
            il.Emit(value.Node.Type == IrType.I32 && index.Node.Op != Op.WidenSigned ? OpCodes.Conv_U : OpCodes.Conv_I);
            if (shift != 0)
            {
                il.Load(shift);
                il.Emit(OpCodes.Shl);
            }

            il.Emit(OpCodes.Add);
        }

        if (bytes != 0)
        {
            il.Load(bytes == (int)bytes ? IrType.I32 : IrType.I64, bytes);
            if (bytes != (int)bytes)
            {
                il.Emit(OpCodes.Conv_I);
            }

            il.Emit(OpCodes.Add);
        }
    }

    private static OpCode LoadOf(IrType type) =>
        type == IrType.I32 ? OpCodes.Ldind_I4 : type == IrType.I64 ? OpCodes.Ldind_I8 : type == IrType.F64
            ? OpCodes.Ldind_R8
            : OpCodes.Ldind_U1;

    private static OpCode StoreOf(IrType type) =>
        type == IrType.I32 ? OpCodes.Stind_I4 : type == IrType.I64 ? OpCodes.Stind_I8 : type == IrType.F64
            ? OpCodes.Stind_R8
            : OpCodes.Stind_I1;

    private void PushOperands(Tree user)
    {
        for (int i = 0; i < user.Inputs.Length; i++)
        {
            PushOperand(user, i);
        }
    }

    private void PushOperand(Tree user, int index)
    {
        Push(user.Inputs[index]);
        if (workarounds.Hides(user.Node, index))
        {
            Hide(user.Node.Inputs[index].Type);
        }
    }

    private void Hide(IrType type)
    {
        RyuJitWorkarounds.LoadZero(il, type);
        il.Emit(OpCodes.Xor);
    }

    private void PushStateAddress(int offset) => PushAddress(null, 0, offset - Machine.StateBytes);

    /// <summary>Applies an operation to the inputs on the stack.</summary>
    private void Apply(Node node)
    {
        switch (node.Op)
        {
            case Op.Add: il.Emit(OpCodes.Add); break;
            case Op.Sub: il.Emit(OpCodes.Sub); break;
            case Op.Mul: il.Emit(OpCodes.Mul); break;
            case Op.MulHigh: CallStatic(typeof(Integers), nameof(Integers.MultiplyHigh), node); break;
            case Op.Div: il.Emit(OpCodes.Div_Un); break;
            case Op.Rem: il.Emit(OpCodes.Rem_Un); break;
            case Op.DivSigned: il.Emit(OpCodes.Div); break;
            case Op.And: il.Emit(OpCodes.And); break;
            case Op.Or: il.Emit(OpCodes.Or); break;
            case Op.Xor: il.Emit(OpCodes.Xor); break;
            case Op.Shl: il.Emit(OpCodes.Shl); break;
            case Op.Shr: il.Emit(OpCodes.Shr_Un); break;
            case Op.ShrSigned: il.Emit(OpCodes.Shr); break;
            case Op.Equal or Op.EqualDouble: il.Emit(OpCodes.Ceq); break;
            case Op.Less: il.Emit(OpCodes.Clt_Un); break;
            case Op.LessSigned or Op.LessDouble: il.Emit(OpCodes.Clt); break;
            case Op.LessOrEqualDouble: il.Emit(OpCodes.Cgt_Un); goto case Op.Not;
            case Op.Not: il.Load(0); il.Emit(OpCodes.Ceq); break;
            case Op.Widen: il.Emit(OpCodes.Conv_U8); break;
            case Op.WidenSigned: il.Emit(OpCodes.Conv_I8); break;
            case Op.High: il.Load(32); il.Emit(OpCodes.Shr_Un); goto case Op.Low;
            case Op.Low: il.Emit(OpCodes.Conv_I4); break;
            case Op.ToDouble: il.Emit(OpCodes.Conv_R8); break;
            case Op.Floor: CallStatic(typeof(Math), nameof(Math.Floor), node); il.Emit(OpCodes.Conv_I8); break;
            case Op.AsDouble: CallStatic(typeof(BitConverter), nameof(BitConverter.Int64BitsToDouble), node); break;
            case Op.AsBits: CallStatic(typeof(BitConverter), nameof(BitConverter.DoubleToInt64Bits), node); break;
            case Op.ByteSwap:
                CallStatic(typeof(BinaryPrimitives), nameof(BinaryPrimitives.ReverseEndianness), node);
                break;
            case Op.AddDouble: Calculate(node, nameof(Doubles.FastAdd), nameof(Doubles.Add)); break;
            case Op.SubDouble: Calculate(node, nameof(Doubles.FastSubtract), nameof(Doubles.Subtract)); break;
            case Op.MulDouble: Calculate(node, nameof(Doubles.FastMultiply), nameof(Doubles.Multiply)); break;
            case Op.DivDouble: Calculate(node, nameof(Doubles.FastDivide), nameof(Doubles.Divide)); break;
            default: throw new InvalidOperationException($"{node.Op} should have been lowered.");
        }
    }

    // RyuJIT folds x * 1 and x + 0 to x, which leaves a signalling NaN as it was, and it has its own ideas of constant
    // NaNs.
    private void Calculate(Node node, string fast, string exact)
    {
        CallStatic(typeof(Doubles), Array.Exists(node.Inputs, InvitesFolding) ? exact : fast, node);

        static bool InvitesFolding(Node input) =>
            input.IsConst && Math.Abs(
                BitConverter.Int64BitsToDouble(input.Value)) is 0 or 1 or double.NaN or double.PositiveInfinity;
    }

    /// <summary>Calls the overload that takes a node's inputs. The attribute keeps it in a trimmed build.</summary>
    private void CallStatic(
        [DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicMethods)] Type type, string name, Node node) =>
        il.Call(type.GetMethod(name, Array.ConvertAll(node.Inputs, input => IlMethod.TypeOf(input.Type)))!);
}
