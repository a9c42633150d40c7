namespace KarmaJit.Fuzz.Karma;

/// <summary>Karma source as it is being written. A last operand <c>@label</c> becomes the label's address.</summary>
internal sealed class Listing
{
    /// <summary>An instruction that does nothing.</summary>
    public const string Filler = "addi r0 0";

    public const string Indent = "    ";

    private readonly List<string> _lines = [];
    private readonly List<string> _constants = [];
    private readonly Dictionary<string, int> _addresses = [];
    private int _labels;

    /// <summary>The instructions so far.</summary>
    public int Size { get; private set; }

    /// <summary>The labels that have been placed in the code.</summary>
    public List<string> Placed { get; } = [];

    public string NewLabel() => $"l{_labels++}";

    public void Add(string instruction)
    {
        _lines.Add(Indent + instruction);
        Size++;
    }

    public void Place(string label)
    {
        // As in a program for the original assembler, each label has an instruction of its own.
        if (_lines is [.., [.., ':']])
        {
            Add(Filler);
        }

        _lines.Add(label + ":");
        _addresses[label] = Size;
        Placed.Add(label);
    }

    /// <summary>Defines constants that follow each other, and returns the label of the first.</summary>
    public string Constant(params IEnumerable<string> definitions)
    {
        string label = NewLabel();
        _constants.AddRange(definitions.Select((text, i) => i == 0 ? $"{label}: {text}" : Indent + text));
        return label;
    }

    public string[] Finish(string entry) => [.. _lines.Concat(_constants).Select(Resolve), "end " + entry];

    private string Resolve(string line) =>
        line.Split('@') is [var start, var label] ? $"{start}{_addresses[label]}" : line;
}
