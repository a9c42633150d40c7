using KarmaJit.Translation.Ir;

namespace KarmaJit.Translation.Lifting;

/// <summary>How one attempt at a region is lifted.</summary>
/// <param name="Assumptions">What may be guessed.</param>
/// <param name="Budget">What the work is charged to.</param>
/// <param name="Has">Says whether a pass is on, for those that the lifter does all or part of.</param>
internal sealed record LiftOptions(Assumptions Assumptions, WorkBudget Budget, Predicate<string> Has)
{
    /// <summary>Whether the code counts its steps.</summary>
    public bool IsMetered { get; init; }

    /// <summary>Whether the region can be compiled again with the code that it has left out.</summary>
    public bool CanRevise { get; init; }

    /// <summary>If set, the code counts its blocks here.</summary>
    public BlockCounters? Counters { get; init; }
}
