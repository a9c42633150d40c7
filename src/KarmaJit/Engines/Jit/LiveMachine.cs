using KarmaJit.Runtime.Execution;
using KarmaJit.Translation.Ir;
using KarmaJit.Translation.Lifting;
using KarmaJit.Translation.Passes;

namespace KarmaJit.Engines.Jit;

/// <summary>A machine as the compiler sees it from another thread, while the machine runs on and perhaps ends.</summary>
internal sealed unsafe class LiveMachine(Machine machine)
{
    // A register this close to the stack pointer is taken for a frame pointer, if the region uses it as a base.
    private const int MaxFrameSize = 4096;

    private readonly byte[] _state = new Span<byte>(machine.State, Machine.StateBytes).ToArray();
    private bool _closed;

    /// <summary>The address at which the view was taken.</summary>
    public uint Pc { get; } = machine.Pc;

    /// <summary>Whether all that it has shown was the machine's.</summary>
    public bool IsOpen { get; private set; } = true;

    public uint CellAt(uint cell)
    {
        lock (_state)
        {
            return (IsOpen &= !_closed) ? machine.Code.ValueOf(cell) : 0;
        }
    }

    public bool IsPatchable(uint cell)
    {
        lock (_state)
        {
            return !_closed && machine.Code.IsPatchable(cell);
        }
    }

    /// <summary>Lets go of the machine, whose memory is about to be freed.</summary>
    public void Close()
    {
        lock (_state)
        {
            _closed = true;
        }
    }

    public FrameOffset[] FrameOf(FrontEnd front)
    {
        var frame = new List<FrameOffset>();
        for (int i = 0; front.StackPointer >= 0 && i < front.Variables.Length; i++)
        {
            int distance = ValueOf(front.Variables[i]) - ValueOf(front.Variables[front.StackPointer]);
            if (i != front.StackPointer && front.Variables[i].Type == IrType.I32 && distance is > -MaxFrameSize and < MaxFrameSize)
            {
                frame.Add(new FrameOffset(i, distance));
            }
        }

        return [.. frame];
    }

    private int ValueOf(Variable variable) => BitConverter.ToInt32(_state, variable.Offset);
}
