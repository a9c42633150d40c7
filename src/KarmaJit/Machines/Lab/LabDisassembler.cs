using KarmaJit.Runtime.Machines.Lab;
using KarmaJit.Runtime.Programs;

namespace KarmaJit.Machines.Lab;

/// <summary>
/// Writes an image in the course's listing syntax. Without a source, jump targets get labels made of their addresses.
/// </summary>
internal sealed class LabDisassembler
{
    private const int NumbersPerLine = 16;

    // Shorter runs of printable bytes are likelier to be numbers.
    private const int MinText = 3;

    private readonly byte[] _bytes;
    private readonly CodeScan _scan;
    private readonly ILookup<uint, string> _labels;

    // The instructions to show. Of two that overlap, only the first can be.
    private readonly Dictionary<uint, Instruction> _instructions = [];
    private readonly HashSet<uint> _operandBytes = [];

    public LabDisassembler(LabImage image, SourceMap? map)
    {
        _bytes = image.Bytes;
        _scan = new CodeScan(_bytes);
        for (uint address = 0; address < _bytes.Length; address++)
        {
            if (_scan.At(address) is not null && Instruction.At(_bytes, address) is { } instruction)
            {
                _instructions.Add(address, instruction);
                for (uint rest = instruction.Info.Length - 1; rest > 0; rest--)
                {
                    _operandBytes.Add(++address);
                }
            }
        }

        IEnumerable<SourceLabel> labels = map?.Labels ?? _instructions
            .Where(pair => _scan.At(pair.Key)!.LoadsCodeAddress && pair.Value.Immediate < _bytes.Length)
            .Select(pair => new SourceLabel($"at_{pair.Value.Immediate:d4}", pair.Value.Immediate))
            .Distinct();
        _labels = labels.Where(label => !_operandBytes.Contains(label.Address))
            .ToLookup(label => label.Address, label => label.Name);
    }

    /// <param name="showBytes">Adds each instruction's bytes, as a comment.</param>
    /// <param name="writer">Where the listing goes.</param>
    public void Write(bool showBytes, TextWriter writer)
    {
        for (uint address = 0; address <= _bytes.Length;)
        {
            foreach (string label in _labels[address])
            {
                writer.Write($"{label}:\n");
            }

            if (address == _bytes.Length)
            {
                break;
            }

            bool isCode = _instructions.TryGetValue(address, out Instruction instruction);
            byte[] bytes = _bytes.AsSpan((int)address, isCode ? (int)instruction.Info.Length : LengthOfData(address))
                .ToArray();
            string line = isCode
                ? $"  {address:d4}   {instruction.ToString(LabelFor(address, instruction))}"
                : $"  {LabAssembler.DataMark} {DataSyntax.Write(bytes)}";
            writer.Write(showBytes
                ? $"{line,-44} {LabAssembler.Comment} {(isCode ? string.Join(' ', bytes) : $"at {address:d4}")}\n"
                : line + "\n");
            address += (uint)bytes.Length;
        }
    }

    // Any small number equals some code label's address, so those are named only where the scan saw them used as one.
    private string? LabelFor(uint address, Instruction instruction) =>
        _scan.At(address)!.LoadsCodeAddress || !_instructions.ContainsKey(instruction.Immediate)
            ? _labels[instruction.Immediate].FirstOrDefault()
            : null;

    private int LengthOfData(uint start)
    {
        uint end = start + 1;
        while (end < _bytes.Length && !_instructions.ContainsKey(end) && !_labels.Contains(end))
        {
            end++;
        }

        byte[] data = _bytes[(int)start..(int)end];
        int numbers = 0;
        while (numbers < Math.Min(data.Length, NumbersPerLine) && TextAt(numbers) < MinText)
        {
            numbers++;
        }

        return numbers > 0 ? numbers : TextAt(0);

        int TextAt(int offset) => data.Skip(offset).TakeWhile(DataSyntax.IsText).Count();
    }
}
