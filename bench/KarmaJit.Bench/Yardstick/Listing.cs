namespace KarmaJit.Bench.Yardstick;

/// <summary>An instruction, its place, and the function that it is in.</summary>
internal sealed record Line(int Cell, int Function, string Name, string[] Operands);

/// <summary>
/// Reads the classic assembly that <see cref="RiscV.KarmaWriter"/> writes. A label without a leading dot starts a
/// function, which is known by its first cell.
/// </summary>
internal sealed class Listing
{
    public Listing(string source)
    {
        int function = 0;
        foreach (string line in source.Split('\n'))
        {
            switch (line.Split(' ', StringSplitOptions.RemoveEmptyEntries))
            {
                case [] or [".dialect", _]:
                    break;
                case [[.. string label, ':']]:
                    Labels[label] = Code.Count;
                    function = label[0] == '.' ? function : Code.Count;
                    break;
                case [[.. string variable, ':'], "uint32", "0"]:
                    Labels[variable] = Code.Count + Data.Count + 1;
                    Data.AddRange([0, 0]);
                    break;
                case [".const", string word]:
                    Data.Add(Convert.ToUInt32(word, 16));
                    break;
                case ["end", string entry]:
                    Entry = Labels[entry];
                    break;
                case [string name, .. string[] operands]:
                    Code.Add(new Line(Code.Count, function, name, operands));
                    break;
            }
        }
    }

    public List<Line> Code { get; } = [];

    /// <summary>The cells that follow the code.</summary>
    public List<uint> Data { get; } = [];

    public Dictionary<string, int> Labels { get; } = [];

    public int Entry { get; }

    /// <summary>The C call that goes on at a cell.</summary>
    public string Enter(int cell) => $"f{Code[cell].Function}({cell})";
}
