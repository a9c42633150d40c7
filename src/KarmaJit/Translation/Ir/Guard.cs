using System.Reflection;

namespace KarmaJit.Translation.Ir;

/// <summary>
/// A statement that can leave the region. If its exit is a <see cref="Snapshot.IsRetry"/>, a pass may
/// make it stricter or move it earlier; the worst that can follow is a slower run.
/// </summary>
internal class Guard(Graph graph, Op op, Node input, Snapshot exit) : Node(graph, op, IrType.Void, [input])
{
    public Snapshot Exit { get; set; } = exit;

    /// <summary>For <see cref="Op.Check"/>, the values that pass.</summary>
    public Interval Allowed { get; set; }

    /// <summary>A check may have a second input, an address in a stack that the first has to stay below.</summary>
    public Node? Ceiling => Op == Op.Check && Inputs.Length > 1 ? B : null;

    /// <summary>Whether it can be evaluated earlier, ahead of the guards that keep its divisors from zero.</summary>
    public bool CanMove => !A.MayThrow && Ceiling?.MayThrow != true;

    /// <summary>With a ceiling, a value passes only if it is still below that when this has been added.</summary>
    public long Reach { get; set; }

    /// <summary>Whether it checks an access to the guest's stack.</summary>
    public bool IsStack { get; set; }

    /// <summary>The same guard, of another value and with another exit.</summary>
    public Guard CopyFor(Node value, Snapshot state) => new(Graph, Op, value, state with { })
    {
        Inputs = Ceiling is null ? [value] : [value, Ceiling],
        Allowed = Allowed,
        Reach = Reach,
        IsStack = IsStack,
        Site = Site,
    };
}

/// <summary>
/// A call of other guest code, with the whole state saved. To a pass it is a guard too, since the region is left if the
/// guest does not come back.
/// </summary>
internal sealed class GuestCall(Graph graph, Node target, Snapshot state) : Guard(graph, Op.CallGuest, target, state)
{
    /// <summary>Where the guest has to return for the region to go on.</summary>
    public uint ReturnSite { get; init; }

    /// <summary>A method that executes the target's one instruction, if that is what is called.</summary>
    public Helper? Service { get; init; }
}

/// <summary>An instance method of the machine that compiled code may call. It must not touch the variables.</summary>
/// <param name="Method">
/// The method. Its parameters and result are 32-bit or 64-bit integers, doubles or booleans.
/// </param>
/// <param name="TouchesMemory">Whether it reads or writes guest memory. It may never write code.</param>
internal sealed record Helper(MethodInfo Method, bool TouchesMemory = false)
{
    public IrType ResultType => Method.ReturnType == typeof(void) ? IrType.Void
        : Method.ReturnType == typeof(double) ? IrType.F64
        : Method.ReturnType == typeof(long) || Method.ReturnType == typeof(ulong) ? IrType.I64
        : IrType.I32;

    public static Helper Of<TMachine>(string name, bool touchesMemory = false) =>
        new(typeof(TMachine).GetMethod(name)!, touchesMemory);
}

internal sealed class HelperCall(Graph graph, Helper helper, Node[] arguments)
    : Node(graph, Op.CallHelper, helper.ResultType, arguments)
{
    public Helper Helper { get; } = helper;
}
