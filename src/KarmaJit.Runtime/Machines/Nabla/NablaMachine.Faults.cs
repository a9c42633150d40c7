using System.Runtime.CompilerServices;

namespace KarmaJit.Runtime.Machines.Nabla;

// The wording of faults, kept out of the interpreter's loop.
internal sealed partial class NablaMachine
{
    private enum Cause
    {
        InvalidInstruction,
        LoadPastTheTop,
        StorePastTheTop,
        StackOverflow,
        StackUnderflow,
        CallsTooDeep,
        TooManyContexts,
        OutOfMemory,
        UnknownDevice,
        UnknownCommand,
        Network,
        Heap,
        InputOverflow,
        TooManyFiles,
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool Fail(Cause cause, ulong command = 0)
    {
        Instruction i = _image.Code[_at];
        return Fault(_at, cause switch
        {
            Cause.InvalidInstruction => _image.DefectAt(_at),
            Cause.LoadPastTheTop => $"load from above the top of {i.StackName}",
            Cause.StorePastTheTop => $"store above the top of {i.StackName}: only a push makes a stack grow",
            Cause.StackOverflow => $"stack overflow: {i.StackName} holds at most {StackBytes} bytes",
            Cause.StackUnderflow =>
                $"stack underflow: {i.StackName} holds less than {(i.Width == 1 ? "a byte" : "a word")}",
            Cause.CallsTooDeep when _callLimit < MaxCallBytes =>
                $"the calls and their local stacks pass --max-stack, {Settings.MaxStack} words",
            Cause.CallsTooDeep =>
                $"call stack overflow: the calls and their local stacks take more than {MaxCallBytes >> 20} MiB",
            Cause.TooManyContexts => $"too many contexts: at most {MaxContexts} may be alive at once",
            Cause.OutOfMemory => $"parallel contexts and suspended functions take more than {MaxHeldBytes >> 20} MiB",
            Cause.UnknownDevice => $"unknown device 0x{command >> 56:x2}: a value in r10 is a device command, "
                + "so keep data in another register",
            Cause.UnknownCommand => $"device 0x{command >> 56:x2} has no command 0x{command:x16}",
            Cause.Network => "the network device (0x0b) is not supported",
            Cause.Heap => "the heap device (0x0d), which came after Nabla's specification, is not supported",
            Cause.InputOverflow => $"stack overflow: the input does not fit gs, which holds at most {StackBytes} bytes",
            _ => $"too many files: a run may create at most {FileDevice.MaxCreated}",
        });
    }
}
