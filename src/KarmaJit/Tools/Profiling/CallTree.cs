namespace KarmaJit.Tools.Profiling;

/// <summary>
/// A function as one chain of callers reached it, with the steps that samples found in it and in all that it called.
/// </summary>
/// <param name="function">Its index in the <see cref="FunctionTable"/>; -1 at the root.</param>
internal sealed class CallTree(int function)
{
    /// <summary>
    /// A taller flame graph would not fit a screen. Deeper calls count for the last one that it shows.
    /// </summary>
    public const int MaxDepth = 40;

    private readonly Dictionary<int, CallTree> _callees = [];

    public int Function { get; } = function;

    public long Steps { get; private set; }

    /// <summary>In the order of their addresses.</summary>
    public IEnumerable<CallTree> Callees => _callees.Values.OrderBy(callee => callee.Function);

    /// <param name="chain">The functions under way, outermost first.</param>
    /// <param name="steps">The steps that the sample stands for.</param>
    public void Add(IEnumerable<int> chain, long steps)
    {
        CallTree node = this;
        Steps += steps;
        foreach (int callee in chain)
        {
            node = node._callees.TryGetValue(callee, out CallTree? known)
                ? known
                : node._callees[callee] = new CallTree(callee);
            node.Steps += steps;
        }
    }
}
