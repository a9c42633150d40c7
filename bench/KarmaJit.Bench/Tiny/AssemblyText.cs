namespace KarmaJit.Bench.Tiny;

/// <summary>Karma source as it is being written.</summary>
/// <param name="file">The name by which its lines refer to the Tiny source; null if they are not to.</param>
internal sealed class AssemblyText(Conventions conventions, string? file)
{
    private const int CellsToALine = 16;

    private readonly List<string> _code = [];
    private readonly OrderedDictionary<string, uint[]> _data = [];
    private readonly List<string> _reserved = [];
    private int _labels;
    private int? _line;

    public int Length => _code.Count;

    public string NewLabel() => $".l{_labels++}";

    /// <summary>Says which line the next instructions come from; 0 is none.</summary>
    public void StartLine(int line) => _line = line;

    public void Emit(params string[] lines)
    {
        foreach (string line in lines)
        {
            // Compilers for the original assembler have to pad between two labels, and this one stands for them too.
            if (line[^1] == ':' && _code is [.., [.., ':']])
            {
                _code.Add("addi r0 0");
            }

            if (line[^1] != ':' && _line is { } number && file is not null)
            {
                _code.Add($".loc 1 {number}");
                _line = null;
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

    /// <summary>Reserves cells of zeros, after those reserved before.</summary>
    public void Reserve(string label, string size) => _reserved.Add($"{label}: .space {size}");

    public string[] Finish()
    {
        string directive = conventions.KeepsCellsBesideCode ? ".word" : ".const";
        IEnumerable<string> data = _data.SelectMany(run => run.Value.Chunk(CellsToALine)
            .Select(values => $"{directive} {string.Join(", ", values)}").Prepend(run.Key + ":"));
        return
        [
            $".dialect {conventions.Dialect}",
            .. file is null ? (string[])[] : [$".file 1 \"{file.Replace('\\', '/').Replace("\"", "\\\"")}\""],
            .. _code.Concat(data).Select(line => line[^1] == ':' ? line : "    " + line),
            .. _reserved,
            "end start",
        ];
    }
}
