namespace KarmaJit.Bench.Tiny;

/// <summary>Karma source as it is being written. A last operand <c>@label</c> stands for the label's address.</summary>
internal sealed class AssemblyText(Conventions conventions)
{
    private readonly List<string> _code = [];
    private readonly OrderedDictionary<string, uint[]> _data = [];
    private int _labels;

    public int Length => _code.Count;

    public string NewLabel() => $".l{_labels++}";

    public void Emit(params string[] lines)
    {
        foreach (string line in lines)
        {
            // An instruction may have only one label.
            if (line[^1] == ':' && _code is [.., [.., ':']])
            {
                _code.Add("addi r0 0");
            }

            _code.Add(line);
        }
    }

    public void Truncate(int length) => _code.RemoveRange(length, _code.Count - length);

    /// <summary>Defines a run of cells, unless it exists, and returns its label.</summary>
    public string Cells(string label, params uint[] values)
    {
        _data.TryAdd(label, values);
        return label;
    }

    public string[] Finish()
    {
        string directive = conventions.KeepsCellsBesideCode ? ".word" : ".const";
        string[] lines =
        [
            .. _code,
            .. _data.SelectMany(run => run.Value.Select(value => $"{directive} {value}").Prepend(run.Key + ":")),
        ];
        Dictionary<string, int> addresses = [];
        foreach ((int index, string line) in lines.Index().Where(line => line.Item[^1] == ':'))
        {
            addresses.Add(line[..^1], index - addresses.Count);
        }

        return [$".dialect {conventions.Dialect}", .. lines.Select(Resolve), "end start"];

        string Resolve(string line) => line[^1] == ':' ? line
            : line.Split('@') is [var start, var label] ? $"    {start}{addresses[label]}"
            : "    " + line;
    }
}
