using KarmaJit.Runtime.Execution;

namespace KarmaJit.Translation.Ir;

/// <summary>A register, or any other part of the machine's state that compiled code keeps in a local.</summary>
/// <param name="Name">Its name in listings.</param>
/// <param name="Type">I32 or I64.</param>
/// <param name="Offset">Where it lies in <see cref="Runtime.Execution.Machine.State"/>, in bytes.</param>
internal sealed record Variable(string Name, IrType Type, int Offset);

/// <summary>
/// The guest's state at a place where control may leave the region. Nothing in it is computed unless it does.
/// </summary>
/// <param name="Pc">The guest address at which to go on.</param>
/// <param name="Values">Each variable's value; null where the machine's state has it already.</param>
/// <param name="Flags">What to tell the dispatcher; see <see cref="Runtime.Execution.RegionExit"/>.</param>
internal sealed record Snapshot(Node Pc, Node?[] Values, long Flags)
{
    public Node Pc { get; set; } = Pc;

    /// <summary>Whether it may be taken at will, for the interpreter to do what the region would have.</summary>
    public bool IsRetry => Flags == (RegionExit.Interpret | RegionExit.Missed);

    /// <summary>
    /// Whether it goes straight on to the region at <see cref="Pc"/>, instead of returning to its caller.
    /// </summary>
    public bool Chains { get; init; }

    /// <summary>
    /// Stores that the region skips because it overwrites them later, in program order. Leaving makes up for them.
    /// </summary>
    public Access[] Stores { get; init; } = [];
}
