using KarmaJit.Sources;

namespace KarmaJit.Machines.Nabla.Assembling;

/// <summary>The names of one kind, such as one function's labels, and the number that each stands for.</summary>
internal sealed class NameTable(string kind, DiagnosticBag diagnostics)
{
    private readonly Dictionary<string, Definition> _names = [];

    public IEnumerable<string> Names => _names.Keys;

    public bool Contains(string name) => _names.ContainsKey(name);

    /// <summary>
    /// Reports a name that is malformed or taken. The first is still defined, so that its uses add no errors.
    /// </summary>
    public void Define(Token name, uint value)
    {
        if (!IsName(name.Span))
        {
            diagnostics.Error(
                name,
                name.IsEmpty ? $"the {kind} has no name" : $"{name.Quoted} cannot name a {kind}",
                "a name is made of Latin letters, digits and '_'");
        }

        if (!name.IsEmpty && !_names.TryAdd(name.Text, new Definition(name.Line, value)))
        {
            diagnostics.Error(name, $"the {kind} {name.Quoted} is already defined, on line {_names[name.Text].Line}");
        }
    }

    /// <summary>
    /// The number that a name stands for. If there is none, reports that, with a help or else the nearest name.
    /// </summary>
    public uint Find(Token name, Func<string, string?>? help = null)
    {
        if (_names.TryGetValue(name.Text, out Definition? definition))
        {
            return definition.Value;
        }

        diagnostics.Error(
            name, $"there is no {kind} {name.Quoted}", help?.Invoke(name.Text) ?? Spelling.Suggest(name.Text, Names));
        return 0;
    }

    private static bool IsName(ReadOnlySpan<char> text)
    {
        foreach (char c in text)
        {
            if (!char.IsAsciiLetterOrDigit(c) && c != '_')
            {
                return false;
            }
        }

        return !text.IsEmpty;
    }

    private sealed record Definition(int Line, uint Value);
}
