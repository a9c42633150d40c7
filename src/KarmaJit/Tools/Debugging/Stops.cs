namespace KarmaJit.Tools.Debugging;

/// <summary>Something that stops a running program.</summary>
/// <param name="Number">What the user calls it.</param>
/// <param name="Subject">Where it is, or what it watches.</param>
/// <param name="Condition">What must hold as well, if anything.</param>
internal abstract record Stop(int Number, string Subject, Func<bool>? Condition);

/// <param name="Addresses">A line of a compiled source may have code in several functions.</param>
internal sealed record Breakpoint(int Number, string Subject, uint[] Addresses, Func<bool>? Condition)
    : Stop(Number, Subject, Condition)
{
    public override string ToString() => $"Breakpoint {Number} at {Subject}";
}

internal sealed record Watchpoint(int Number, string Subject, Slot Slot, Func<bool>? Condition)
    : Stop(Number, Subject, Condition)
{
    /// <summary>The value when it was last looked at.</summary>
    public ulong Value { get; set; }

    public override string ToString() => $"Watchpoint {Number} on {Subject}";
}
