using KarmaJit.Runtime.Execution;
using KarmaJit.Translation.Ir;
using KarmaJit.Translation.Planning;

namespace KarmaJit.Translation.Lifting;

/// <summary>All that the back end knows about a machine, for one program under one set of settings.</summary>
internal abstract class FrontEnd : FlowDecoder
{
    public abstract MemoryLayout Layout { get; }

    /// <summary>The state that compiled code keeps in locals. The instruction pointer is not part of it.</summary>
    public abstract Variable[] Variables { get; }

    /// <summary>The index of the I32 variable that points at a stack in ordinary memory, or -1.</summary>
    public virtual int StackPointer => -1;

    /// <summary>
    /// An address that the stack is expected to stay above and all other data below, or 0. Compiled code checks this
    /// instead of the ends of memory, at no extra cost, and then knows that no other store changes a stack slot.
    /// </summary>
    public virtual uint StackFloor => 0;

    /// <summary>Where frame pointers lie when a function has just been called.</summary>
    public virtual FrameOffset[] FrameAtCall => [];

    /// <summary>Says what the instruction at an address does. It is called for any address, valid or not.</summary>
    public abstract void Lift(Builder builder, uint address);
}
