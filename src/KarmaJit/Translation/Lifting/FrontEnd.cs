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

    /// <summary>The stacks that the program keeps in ordinary memory.</summary>
    public virtual List<GuestStack> Stacks => [];

    /// <summary>
    /// The end of the cells that the program's file fills, or 0. Its variables lie below, and large arrays above.
    /// </summary>
    public virtual uint ImageEnd => 0;

    /// <summary>The variables that are expected to point into <see cref="Stacks"/> where a block starts.</summary>
    public virtual List<StackBase> BasesAt(uint address) => [];

    /// <summary>Says what the instruction at an address does. It is called for any address, valid or not.</summary>
    public abstract void Lift(Builder builder, uint address);
}
