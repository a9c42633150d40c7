using System.Globalization;
using System.Text.RegularExpressions;

namespace KarmaJit.Bench.RiscV;

/// <summary>Lays a lowered program out as Karma assembly, in which every address of code has become a cell's.</summary>
internal sealed partial class KarmaWriter
{
    private readonly LinkedProgram _program;
    private readonly bool _framed;
    private readonly List<string> _code = [];
    private readonly Dictionary<int, int> _cells = [];
    private readonly Dictionary<int, string> _labels = [];

    public KarmaWriter(LinkedProgram program, bool framed)
    {
        (_program, _framed) = (program, framed);
        foreach ((int address, string[] lines) in new Lowering(program, framed).Lower())
        {
            _cells[address] = _code.Count;
            _code.AddRange(lines);
        }

        foreach (IGrouping<int, string> names in program.Functions)
        {
            int cell = _cells[names.Key];
            _labels[cell] = $"{NotOfLabel.Replace(names.First().ToLowerInvariant(), "_")}.{cell}";
        }
    }

    public int Instructions => _code.Count;

    [GeneratedRegex("[^a-z0-9_]")]
    private static partial Regex NotOfLabel { get; }

    [GeneratedRegex(@"[@+]\d+$")]
    private static partial Regex Target { get; }

    /// <exception cref="BenchException">The program was linked with too little room before its data.</exception>
    public string Write()
    {
        string[] code = [.. _code.Select((line, cell) => Target.Replace(line, target => Resolve(target.Value, cell)))];
        int[] data = Data();
        string entry = Label(_cells[_program.Entry]);

        // A declared constant takes a cell for its type and one for its value.
        int gap = (_program.DataStart / 4) - code.Length - (2 * Registers.Variables.Length);
        string[] lines =
        [
            $".dialect {(_framed ? "framed" : "classic")}",
            .. code.Select((line, cell) =>
                (_labels.TryGetValue(cell, out string? at) ? $"{at}:\n" : "") + $"    {line}"),
            .. Registers.Variables.Select(name => $"{name}: uint32 0"),
            .. Enumerable.Repeat(".const 0", gap >= 0 ? gap : throw new BenchException("the code grew into the data")),
            .. data.Select(word => $".const 0x{word:x}"),
            $"end {entry}\n",
        ];
        return string.Join('\n', lines);
    }

    private string Resolve(string target, int from)
    {
        int number = int.Parse(target[1..], CultureInfo.InvariantCulture);
        return Label(target[0] == '@' ? _cells[number] : from + number);
    }

    private string Label(int cell) =>
        _labels.TryGetValue(cell, out string? label) ? label : _labels[cell] = $".l{cell}";

    /// <summary>The data, with its function pointers and jump tables moved to the new code.</summary>
    private int[] Data()
    {
        int[] data = [.. _program.Data];
        foreach ((int place, RelocationKind kind, int target) in _program.Relocations)
        {
            if (kind is RelocationKind.Absolute or RelocationKind.Add
                && _program.IsCode(target) && !_program.IsCode(place))
            {
                data[(place - _program.DataStart) / 4] += _cells[target] - target;
                Label(_cells[target]);
            }
        }

        return data;
    }
}
