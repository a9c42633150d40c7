using KarmaJit.Runtime.Machines.Karma;
using KarmaJit.Runtime.Programs;

namespace KarmaJit.Machines.Karma.Disassembling;

/// <summary>
/// The words of one line. A label points at <paramref name="Value"/>, which in a typed constant is the second.
/// </summary>
internal sealed record Item(uint Start, uint Value, int Length, string Text);

/// <summary>Parts all that follows the code into lines.</summary>
internal sealed class DataReader(KarmaImage image, SourceMap? map)
{
    // Even of the longest doubles, so many stay within the assembler's limit on a line.
    private const int MaxListed = 2000;

    private readonly uint _constantsEnd = image.CodeSize + image.ConstantsSize;

    public List<Item> Read()
    {
        var items = new List<Item>();
        Datum[] data = map?.Data ?? [];
        int next = 0;
        for (uint address = image.CodeSize; address < image.Words.Length; address += (uint)items[^1].Length)
        {
            while (next < data.Length && data[next].Address + data[next].Cells <= address)
            {
                next++;
            }

            items.Add(Typed(address, data.ElementAtOrDefault(next)) ?? Raw(address));
        }

        // An image does not hold its reserved words, but their labels show where they are.
        uint reached = (uint)image.Words.Length;
        IEnumerable<uint> bounds = (map?.Labels ?? []).Select(label => label.Address)
            .Concat(data.Select(datum => datum.Address + (uint)datum.Cells));
        foreach (uint bound in bounds.Where(bound => bound > image.Words.Length).Distinct().Order())
        {
            items.Add(new Item(reached, reached, (int)(bound - reached), $"{Syntax.Space} {bound - reached}"));
            reached = bound;
        }

        return items;
    }

    private Item Raw(uint address) => new(
        address,
        address,
        Length: 1,
        $"{(address < _constantsEnd ? Syntax.ConstantWord : Syntax.DataWord)} 0x{image.Words[address]:x8}");

    /// <param name="next">The first labelled data that ends after the address. Nothing else may reach into it.</param>
    private Item? Typed(uint address, Datum? next)
    {
        bool isLabelled = next is { Kind: < DatumKind.Words } && next.Address == address + 1;
        uint limit = next is null ? _constantsEnd
            : isLabelled ? next.Address + (uint)next.Cells
            : next.Address - (next.Kind < DatumKind.Words ? 1u : 0);
        limit = Math.Min(limit, _constantsEnd);
        if (address >= limit)
        {
            return null;
        }

        int count = isLabelled ? Math.Min(next!.Cells / next.CellsPerValue, MaxListed) : 1;
        return ConstantReader.Read(image.Words.AsSpan((int)address..(int)limit), count, out int length) is { } text
            ? new Item(address, address + 1, length, text)
            : null;
    }
}
