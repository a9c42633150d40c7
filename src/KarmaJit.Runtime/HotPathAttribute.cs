namespace KarmaJit.Runtime;

/// <summary>
/// Marks a method that a compiled program optimises at once instead of in tiers. The attribute that does so cannot
/// stand in the source: it would keep the method out of the command's ReadyToRun image, and slow every start.
/// </summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class HotPathAttribute : Attribute;
