using KarmaJit.Guests;

namespace KarmaJit.Tools.Profiling;

/// <summary>Parts the code into functions: each reaches from its start to the next one's.</summary>
internal sealed class FunctionTable
{
    private readonly uint[] _starts;
    private readonly string[] _names;

    /// <param name="program">The program.</param>
    /// <param name="codeEnd">Whatever runs from here up counts as one more function.</param>
    public FunctionTable(LoadedProgram program, uint codeEnd)
    {
        _starts = [.. program.Guest.Inspector.Functions(program)
            .Append(0u).Where(start => start < codeEnd).Append(codeEnd).Distinct().Order()];
        _names = Array.ConvertAll(_starts, start => start == codeEnd ? "(outside the code)"
            : program.Map?.LabelAt(start)?.Name ?? program.Image.FormatAddress(start));
    }

    public int IndexOf(uint address) =>
        Array.BinarySearch(_starts, address) is var index && index >= 0 ? index : ~index - 1;

    public string NameOf(int function) => _names[function];

    public uint StartOf(int function) => _starts[function];
}
