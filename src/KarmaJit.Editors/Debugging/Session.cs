using KarmaJit.Tools.Debugging;

namespace KarmaJit.Editors.Debugging;

/// <summary>A launched program, and the views of it that requests go to.</summary>
internal sealed record Session(Launch Launch, Client Client, Debuggee Debuggee, Debugger Debugger, CodeView Code)
{
    public VariableView Variables { get; } = new(Debuggee, Client);

    public MemoryView Memory { get; } = new(Debuggee);

    public Expressions Expressions { get; } = new(Debuggee);
}
