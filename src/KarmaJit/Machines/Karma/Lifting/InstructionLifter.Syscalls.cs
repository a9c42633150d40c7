using KarmaJit.Runtime.Machines.Karma;
using KarmaJit.Translation.Ir;

namespace KarmaJit.Machines.Karma.Lifting;

// System calls, which are methods of the machine.
internal sealed partial class InstructionLifter
{
    private void SystemCall()
    {
        switch ((Syscall)_i.Immediate)
        {
            case Syscall.Exit:
                Invoke(nameof(KarmaMachine.ExitWith), b.Const(address), Receiver);
                b.EndRun();
                break;
            case Syscall.ScanInt:
                Receiver = Scan(nameof(KarmaMachine.ScanInt));
                break;
            case Syscall.ScanDouble:
                SetDouble(Scan(nameof(KarmaMachine.ScanDouble)));
                break;
            case Syscall.GetChar:
                Receiver = Scan(nameof(KarmaMachine.GetChar));
                break;
            case Syscall.PrintInt:
                b.Require(Invoke(nameof(KarmaMachine.TryPrintInt), Receiver));
                break;
            case Syscall.PrintDouble:
                b.Require(Invoke(nameof(KarmaMachine.TryPrintDouble), Double(_i.Receiver)));
                break;
            case Syscall.PutChar:
                b.Require(Receiver.With(Op.Less, byte.MaxValue + 1));
                b.Require(Invoke(nameof(KarmaMachine.TryPutChar), Receiver));
                break;
            default:
                b.CallOut(Helper.Of<KarmaMachine>(nameof(KarmaMachine.ExecuteHostCall)));
                break;
        }
    }

    private Node Scan(string method)
    {
        Node value = Invoke(method);
        b.Require(Invoke(nameof(KarmaMachine.InputArrived)));
        return value;
    }

    private Node Invoke(string method, params Node[] arguments) => b.Call(Helper.Of<KarmaMachine>(method), arguments);
}
