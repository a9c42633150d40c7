namespace KarmaJit.Translation.Planning;

internal enum FlowKind
{
    /// <summary>On to the next instruction.</summary>
    Next,

    /// <summary>To one of the targets, among which a branch lists the next instruction.</summary>
    Jump,

    /// <summary>To one of the targets, and later back to the next instruction.</summary>
    Call,
    Return,

    /// <summary>Nowhere: the run ends or faults.</summary>
    Stop,
}

/// <summary>
/// Where an instruction is expected to go. Only <paramref name="Next"/> has to be right. The rest shapes regions, and
/// a jump that it did not foresee merely leaves the region.
/// </summary>
/// <param name="Kind">What the instruction does with control.</param>
/// <param name="Next">The address that follows it.</param>
/// <param name="Targets">The likely targets of a jump or call.</param>
internal sealed record Flow(FlowKind Kind, uint Next, params uint[] Targets)
{
    /// <summary>Whether it may well go elsewhere than to its targets.</summary>
    public bool IsComputed { get; init; }

    /// <summary>Whether it has further targets, which are left out until they have run.</summary>
    public bool HasUnseenTargets { get; init; }

    /// <summary>
    /// About how many operations are left of it once moves, jumps and stack traffic have folded away.
    /// </summary>
    public int Weight { get; init; } = 1;

    /// <summary>The addresses at which its procedure goes on.</summary>
    public uint[] Continuations => Kind switch
    {
        FlowKind.Jump => Targets,
        FlowKind.Next or FlowKind.Call => [Next],
        _ => [],
    };
}

/// <summary>
/// Reads a machine's instructions for their control flow. Implementations must be safe to share between threads.
/// </summary>
internal abstract class FlowDecoder
{
    /// <summary>The address of the program's first instruction.</summary>
    public abstract uint Entry { get; }

    /// <summary>Addresses that the program may reach in ways that <see cref="Decode"/> does not name.</summary>
    public virtual uint[] LikelyEntries => [];

    /// <summary>Whether some instruction calls an address.</summary>
    public virtual bool StartsFunction(uint address) => false;

    /// <summary>Whether a function is known to have no way back, as one that reports an error has none.</summary>
    public virtual bool NeverReturns(uint function) => false;

    /// <summary>The start of the function that holds an address, or the address itself if that is not known.</summary>
    public virtual uint FunctionAround(uint address) => address;

    /// <summary>Whether a cell among the code is more likely a variable or a table than an instruction.</summary>
    public virtual bool MayBeData(uint address) => false;

    /// <summary>A cell as the program starts with it.</summary>
    public abstract uint InitialCell(uint address);

    /// <summary>The flow at any address at all; <see cref="FlowKind.Stop"/> where there is no instruction.</summary>
    public abstract Flow Decode(CodeView code, uint address);
}
