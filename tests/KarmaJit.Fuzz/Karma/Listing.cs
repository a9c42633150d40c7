namespace KarmaJit.Fuzz.Karma;

/// <summary>Karma source as it is being written.</summary>
internal sealed class Listing
{
    private readonly List<string> _lines = [];
    private readonly List<string> _constants = [];
    private readonly Dictionary<string, int> _addresses = [];
    private readonly List<(int Line, string Label)> _numbered = [];
    private int _labels;

    /// <summary>The instructions so far.</summary>
    public int Size { get; private set; }

    /// <summary>The labels that have been placed in the code.</summary>
    public List<string> Placed { get; } = [];

    public bool EndsInLabel => _lines is [.., [.., ':']];

    public string NewLabel() => $"l{_labels++}";

    public void Add(string instruction)
    {
        _lines.Add("    " + instruction);
        Size++;
    }

    /// <summary>Adds an instruction whose last operand is a label's address, written as a number.</summary>
    public void AddNumbered(string start, string label)
    {
        _numbered.Add((_lines.Count, label));
        Add(start);
    }

    public void Place(string label)
    {
        _lines.Add(label + ":");
        _addresses[label] = Size;
        Placed.Add(label);
    }

    /// <summary>Defines a constant and returns its label.</summary>
    public string Constant(string definition)
    {
        string label = NewLabel();
        _constants.Add($"{label}: {definition}");
        return label;
    }

    public string[] Finish(string entry)
    {
        foreach ((int line, string label) in _numbered)
        {
            _lines[line] += $" {_addresses[label]}";
        }

        return [.. _lines, .. _constants, "end " + entry];
    }
}
