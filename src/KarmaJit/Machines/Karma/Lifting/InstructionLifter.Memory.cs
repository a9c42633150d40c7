using KarmaJit.Machines.Karma.Lifting.Conventions;
using KarmaJit.Runtime.Machines.Karma;
using KarmaJit.Translation.Ir;

namespace KarmaJit.Machines.Karma.Lifting;

// Loads, stores, the stack and calls.
internal sealed partial class InstructionLifter
{
    private bool AddressesStack =>
        _i.Info.Format == Format.RR
        && (convention.Bases.StackOf(_i.Source) is not null || convention.Has(address, Mark.AddressesStack));

    private static Interval From(uint floor) => new(floor, KarmaImage.MemoryWords - 1);

    private Node Load(Node cell, bool isStack) => b.Load(IrType.I32, cell, From(protection.ReadFloor), isStack);

    private void Store(Node cell, Node value) =>
        b.Store(IrType.I32, cell, value, From(protection.WriteFloor), AddressesStack);

    private void LoadPair(Node cell) =>
        SetPair(Load(cell, AddressesStack).With(Op.Pack, Load(cell + 1, AddressesStack)));

    private void StorePair(Node cell)
    {
        Store(cell, Receiver);
        Store(cell + 1, this[_i.Receiver + 1]);
    }

    private void Push(Node value)
    {
        b.Store(IrType.I32, b[Sp], value, From(Math.Max(protection.WriteFloor, protection.PushFloor)), isStack: true);
        b[Sp] -= 1;
    }

    private Node Pop() => Load(b[Sp] += 1, isStack: true);

    private void OpenFrame()
    {
        Push(b[Fp]);
        b[Fp] = b[Sp];
    }

    private void CloseFrame()
    {
        b[Sp] = b[Fp];
        b[Fp] = Pop();
    }

    private void Call(Node target)
    {
        Push(this[Ip]);
        if (dialect.HasFrames)
        {
            OpenFrame();
        }

        b.Jump(target);
    }

    private void CallAndLink(Node target)
    {
        b.Require(target.With(Op.Less, KarmaImage.MemoryWords));
        Call(target);
        Receiver = this[Ip];
    }

    // The interpreter takes a return that leaves the code, and remembers it in case a fault comes of it.
    private Node PopReturnAddress()
    {
        Node target = Pop();
        if (address < b.Code.CodeEnd)
        {
            // A host waits for the outermost return alone, so the others are spared the second compare.
            Node isInCode = target.With(Op.Less, b.Code.CodeEnd + 1);
            b.Expect(b.ReturnsWithin ? isInCode : isInCode | target.With(Op.Equal, KarmaMachine.HostReturn));
        }

        return target;
    }

    private void Return()
    {
        if (dialect.HasFrames)
        {
            CloseFrame();
            b.Jump(PopReturnAddress());
            CloseFrame();
        }
        else
        {
            b.Jump(PopReturnAddress());
            b[Sp] += Address;
        }
    }
}
