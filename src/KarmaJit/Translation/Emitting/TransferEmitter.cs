using System.Reflection;
using System.Reflection.Emit;
using KarmaJit.Runtime.Execution;
using KarmaJit.Translation.Ir;

namespace KarmaJit.Translation.Emitting;

/// <summary>
/// Writes the ways from one region to another: calls and tail calls through the machine's table of entries, and
/// returns. The state is saved by then.
/// </summary>
internal sealed class TransferEmitter(Graph graph, IlMethod il, TreeEmitter trees)
{
    private static readonly FieldInfo Entries = typeof(Machine).GetField(nameof(Machine.Entries))!;
    private static readonly FieldInfo StackLimit = typeof(Machine).GetField(nameof(Machine.StackLimit))!;
    private static readonly MethodInfo Invoke = typeof(RegionCode).GetMethod(nameof(RegionCode.Invoke))!;
    private static readonly MethodInfo Call = typeof(Dispatcher).GetMethod(nameof(Dispatcher.Call))!;
    private static readonly MethodInfo Finish = typeof(Dispatcher).GetMethod(nameof(Dispatcher.FinishCall))!;

    private readonly List<Ending> _endings = [];
    private int _unwind;
    private int _result = -1;

    /// <summary>The local that holds the guest's next address on the way out.</summary>
    public int Pc { get; } = il.AddLocal(IrType.I32);

    /// <summary>A region that calls others first makes sure that the host's stack has room.</summary>
    public void EmitPrologue()
    {
        if (graph.Blocks.Exists(block => block.Statements.Exists(statement => statement.Op == Op.CallGuest)))
        {
            int hasRoom = il.NewLabel();
            (_result, _unwind) = (il.AddLocal(IrType.I64), il.NewLabel());
            il.LoadLocalAddress(il.AddLocal(IrType.I32));
            il.Emit(OpCodes.Conv_U);
            il.LoadMachine();
            il.LoadField(StackLimit);
            il.Branch(OpCodes.Bge_Un, hasRoom);
            if (graph.IsFloor)
            {
                il.LoadEntry();
                il.Emit(OpCodes.Conv_U8);
                il.Load(IrType.I64, RegionExit.Unwind);
                il.Emit(OpCodes.Or);
                il.Emit(OpCodes.Ret);
            }
            else
            {
                Return(RegionExit.Unwind | graph.Entry.Address);
            }

            il.MarkLabel(hasRoom);
        }
    }

    /// <summary>The label that leaves for <see cref="Pc"/> in the way that a snapshot asks.</summary>
    public int LabelOf(Snapshot snapshot)
    {
        Ending? ending = _endings.Find(known => known.Flags == snapshot.Flags && known.Chains == snapshot.Chains);
        if (ending is null)
        {
            _endings.Add(ending = new Ending(il.NewLabel(), snapshot.Flags, snapshot.Chains));
        }

        return ending.Label;
    }

    /// <summary>Sets <see cref="Pc"/> for the ending of a snapshot.</summary>
    public void SetPc(Snapshot snapshot, Tree pc)
    {
        uint origin = OriginFor(snapshot.Flags);
        if (pc.Node.IsConst)
        {
            il.Load((int)((uint)pc.Node.Value - origin));
        }
        else
        {
            trees.Push(pc);
            Shift(OpCodes.Sub, origin);
        }

        il.StoreLocal(Pc);
    }

    public void EmitCall(Tree target, uint returnSite)
    {
        if (graph.IsFloor)
        {
            il.LoadMachine();
            trees.Push(target);
            il.Load((int)returnSite);
            il.Call(OpCodes.Call, Call);
            il.Branch(OpCodes.Brfalse, _unwind);
            return;
        }

        int returned = il.NewLabel();
        if (target.Node is { IsConst: true, Value: long address } && (uint)address < graph.Layout.CodeSize)
        {
            EmitInvoke(() => il.Load((int)address), isTail: false);
            il.StoreLocal(_result);
        }
        else
        {
            (int inside, int called) = (il.NewLabel(), il.NewLabel());
            trees.Push(target);
            il.StoreLocal(Pc);
            BranchIfInsideTable(inside);
            il.LoadLocal(Pc);
            il.Emit(OpCodes.Conv_U8);
            il.StoreLocal(_result);
            il.Branch(OpCodes.Br, called);
            il.MarkLabel(inside);
            EmitInvoke(() => il.LoadLocal(Pc), isTail: false);
            il.StoreLocal(_result);
            il.MarkLabel(called);
        }

        il.LoadLocal(_result);
        il.Load(IrType.I64, returnSite);
        il.Branch(OpCodes.Beq, returned);
        EmitDetour(returnSite);
        il.MarkLabel(returned);
    }

    public void EmitService(Tree address, Helper service)
    {
        il.LoadMachine();
        trees.Push(address);
        il.Call(OpCodes.Call, service.Method);
        il.Branch(OpCodes.Brfalse, _unwind);
    }

    public void EmitEndings()
    {
        _endings.ForEach(EmitEnding);
        if (_result >= 0)
        {
            il.MarkLabel(_unwind);
            Return(RegionExit.Unwind | RegionExit.AtSavedPc);
        }
    }

    /// <summary>The way through the dispatcher, for when a callee does not come straight back.</summary>
    private void EmitDetour(uint returnSite)
    {
        il.LoadMachine();
        il.LoadLocal(_result);
        il.Load((int)returnSite);
        il.Call(OpCodes.Call, Finish);
        il.Branch(OpCodes.Brfalse, _unwind);
    }

    // The ways to the interpreter are many and cold, and an address near the entry takes less IL as a distance.
    private uint OriginFor(long flags) => (flags & RegionExit.Interpret) != 0 ? graph.Entry.Address + 128 : 0;

    private void Shift(OpCode direction, uint origin)
    {
        if (origin != 0)
        {
            il.Load((int)origin);
            il.Emit(direction);
        }
    }

    private void Return(long result)
    {
        il.Load(IrType.I64, result);
        il.Emit(OpCodes.Ret);
    }

    private void EmitEnding(Ending ending)
    {
        il.MarkLabel(ending.Label);
        int inside = il.NewLabel();
        if (ending.Chains)
        {
            BranchIfInsideTable(inside);
        }

        il.LoadLocal(Pc);
        Shift(OpCodes.Add, OriginFor(ending.Flags));
        il.Emit(OpCodes.Conv_U8);
        if (ending.Flags != 0)
        {
            long region = graph.IsFloor ? RegionExit.Floor : graph.Entry.Address;
            il.Load(IrType.I64, ending.Flags | (region << RegionExit.EntryShift));
            il.Emit(OpCodes.Or);
        }

        il.Emit(OpCodes.Ret);
        if (ending.Chains)
        {
            il.MarkLabel(inside);
            EmitInvoke(() => il.LoadLocal(Pc), isTail: true);
            il.Emit(OpCodes.Ret);
        }
    }

    private void BranchIfInsideTable(int label)
    {
        il.LoadLocal(Pc);
        il.Load((int)graph.Layout.CodeSize);
        il.Branch(OpCodes.Blt_Un, label);
    }

    private void EmitInvoke(Action pushAddress, bool isTail)
    {
        il.LoadMachine();
        il.LoadField(Entries);
        pushAddress();
        il.Emit(OpCodes.Ldelem_Ref);
        il.LoadMachine();
        il.LoadMemory();
        pushAddress();
        if (isTail)
        {
            il.Emit(OpCodes.Tailcall);
        }

        il.Call(OpCodes.Callvirt, Invoke);
    }

    private sealed record Ending(int Label, long Flags, bool Chains);
}
