using KarmaJit.Tools.Debugging;

namespace KarmaJit.Editors.Debugging;

/// <summary>A launched program, and the views of it that requests go to.</summary>
internal sealed record Session(Launch Launch, Debuggee Debuggee, Debugger Debugger, CodeView Code)
{
    public VariableView Variables { get; } = new(Debuggee);

    public MemoryView Memory { get; } = new(Debuggee);

    public Expressions Expressions { get; } = new(Debuggee);
}
