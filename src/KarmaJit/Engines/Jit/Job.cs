using KarmaJit.Runtime.Execution;
using KarmaJit.Translation.Ir;
using KarmaJit.Translation.Lifting;

namespace KarmaJit.Engines.Jit;

/// <summary>A region to compile.</summary>
/// <param name="Entry">Where it starts.</param>
/// <param name="Attempt">How many earlier regions there were dropped because their checks kept failing.</param>
/// <param name="State">
/// The machine's state on one arrival at the entry; null for a function that is yet to be hot.
/// </param>
internal sealed unsafe record Job(uint Entry, int Attempt, byte[]? State)
{
    // A register this close to the stack pointer is taken for a frame pointer, if the region uses it as a base.
    private const int MaxFrameSize = 4096;

    /// <summary>The address that the region has to hold, to be worth compiling.</summary>
    public uint Wanted { get; init; } = Entry;

    /// <summary>The job for the address at which a machine stands.</summary>
    public static Job At(Machine machine, int attempt) =>
        new(machine.Pc, attempt, new Span<byte>(machine.State, Machine.StateBytes).ToArray());

    public FrameOffset[] FrameFor(FrontEnd front)
    {
        if (State is null)
        {
            return front.FrameAtCall;
        }

        var frame = new List<FrameOffset>();
        for (int i = 0; front.StackPointer >= 0 && i < front.Variables.Length; i++)
        {
            int distance = ValueOf(i) - ValueOf(front.StackPointer);
            bool isNear = distance is > -MaxFrameSize and < MaxFrameSize;
            if (isNear && i != front.StackPointer && front.Variables[i].Type == IrType.I32)
            {
                frame.Add(new FrameOffset(i, distance));
            }
        }

        return [.. frame];

        int ValueOf(int variable) => BitConverter.ToInt32(State, front.Variables[variable].Offset);
    }
}
