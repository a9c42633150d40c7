using KarmaJit.Runtime.Machines.Nabla;
using KarmaJit.Translation.Ir;
using static KarmaJit.Machines.Nabla.Lifting.NablaFrontEnd;

namespace KarmaJit.Machines.Nabla.Lifting;

// The stacks, and calls. Where an access's area ends at a limit, its check is also the check of that limit.
internal sealed partial class InstructionLifter
{
    private const int LocalsAddress = NablaMachine.LocalsAddress;

    private static Interval Locals => new(LocalsAddress, NablaMachine.MemoryBytesInAll - 1);

    private static Interval Globals => new(0, NablaMachine.StackBytes - 1);

    /// <summary>
    /// Where frames may lie. With no call under way, the frame to return through would be just below it.
    /// </summary>
    private Interval Frames => new(LocalsAddress, LocalsAddress + Math.Max(callLimit, Frame.Bytes) - 1);

    /// <summary>What a load or store may touch: a word may start at the top of a full stack.</summary>
    private Interval Reach => i.IsLocal ? Locals : new(0, Globals.Max + sizeof(long));

    private Node Size
    {
        get => b[i.IsLocal ? LocalSize : GlobalSize];
        set => b[i.IsLocal ? LocalSize : GlobalSize] = value;
    }

    // A sum that ends in its constant is one that the passes can compare with others.
    private static Node Sum(Node x, Node y) => x.Split(out long first) + y.Split(out long second) + (first + second);

    private Node AddressOf(Node offset) => i.IsLocal ? Sum(b[LocalBase], offset) + LocalsAddress : offset;

    private Node Offset()
    {
        b.Require(!Size.Apply(Op.Widen).With(Op.Less, Right));
        return Right.Apply(Op.Low);
    }

    private Node Load(Node offset, Interval area) => i.Width == 1
        ? b.Load(IrType.U8, AddressOf(offset), area).Apply(Op.Widen)
        : b.Load(IrType.I64, AddressOf(offset), area).Apply(Op.ByteSwap);

    private void Store(Node offset, Interval area)
    {
        bool isByte = i.Width == 1;
        Node cell = AddressOf(offset);
        Node value = isByte ? Left.Apply(Op.Low) & byte.MaxValue : Left.Apply(Op.ByteSwap);
        b.Store(isByte ? IrType.U8 : IrType.I64, cell, value, area);
    }

    private void Push()
    {
        if (i.IsLocal)
        {
            b.Require(Size.With(Op.Less, NablaMachine.StackBytes - i.Width + 1));
        }

        Store(Size, i.IsLocal ? Locals : Globals);
        Size += i.Width;
    }

    private void Pop()
    {
        if (i.IsLocal)
        {
            b.Require(!Size.With(Op.Less, i.Width));
        }

        Set(Load(Size -= i.Width, i.IsLocal ? Locals : Globals));
    }

    private void OpenFrame()
    {
        Node top = Sum(b[LocalBase], b[LocalSize]);
        b.Store(IrType.I32, top + LocalsAddress, b.Const(i.Target), Frames);
        b.Store(IrType.I32, top + (LocalsAddress + sizeof(uint)), b[LocalSize], Frames);
        b[LocalBase] = top + Frame.Bytes;
        b[LocalSize] = b.Const(0);
    }

    private void CloseFrame()
    {
        Node top = b[LocalBase] - Frame.Bytes;
        b.Jump(b.Load(IrType.I32, top + LocalsAddress, Frames));
        b[LocalSize] = b.Load(IrType.I32, top + (LocalsAddress + sizeof(uint)), Frames);
        b[LocalBase] = top - b[LocalSize];
    }

    private void Enter()
    {
        Node entered = i.IsResumable
            ? b.Call(
                Helper.Of<NablaMachine>(nameof(NablaMachine.Resume), touchesMemory: true),
                b.Const(i.Function),
                b.Const(i.Target),
                b[LocalBase])
            : b.Graph.Const(IrType.I64, i.Target);
        b.Jump(entered.Apply(Op.Low));
        b[LocalSize] = entered.Apply(Op.High);
    }

    private void Return()
    {
        CloseFrame();
        if (i.IsResumable)
        {
            b.Call(Helper.Of<NablaMachine>(nameof(NablaMachine.Reset)), b.Const(i.Function));
        }
    }

    private void Yield()
    {
        Node[] arguments = [b.Const(i.Function), b.Const(address + 1), b[LocalBase], b[LocalSize]];
        CloseFrame();
        b.Require(b.Call(Helper.Of<NablaMachine>(nameof(NablaMachine.TrySuspend), touchesMemory: true), arguments));
    }
}
