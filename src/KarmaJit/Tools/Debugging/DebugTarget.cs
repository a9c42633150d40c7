using KarmaJit.Guests;
using KarmaJit.Runtime.Settings;

namespace KarmaJit.Tools.Debugging;

/// <summary>What to debug.</summary>
/// <param name="Input">All that the guest reads; null if it is to be typed.</param>
internal sealed record DebugTarget(LoadedProgram Program, RunSettings Settings, byte[]? Input);
