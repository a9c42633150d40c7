using KarmaJit.Runtime.Machines.Karambit;
using KarmaJit.Runtime.Programs;

namespace KarmaJit.Machines.Karambit;

/// <summary>Writes an image as assembly. Without a source, jump targets get labels made of their addresses.</summary>
internal sealed class KarambitDisassembler(KarambitImage image, SourceMap? map)
{
    // A longer run of zeros is left to an .org.
    private const int MaxZerosShown = 4;

    // Shorter runs of printable bytes are likelier to be numbers, and longer ones would pass the limit on a line.
    private const int MinString = 2;
    private const int MaxString = 1 << 14;

    /// <param name="listing">Adds each line's address and bytes, as a comment.</param>
    /// <param name="writer">Where the source goes.</param>
    public void Write(bool listing, TextWriter writer)
    {
        // The jumps that one sweep finds tell the next where code and data begin.
        List<SourceLabel> labels =
        [
            new(KarambitAssembler.EntryLabel, image.Entry),
            .. map?.Labels.Where(IsOrdinary) ?? TargetsOf(Sweep([image.Entry])),
        ];
        List<Item> items = Sweep([.. labels.Select(label => label.Address)]);
        Dictionary<uint, Item> itemAt = items.ToDictionary(item => item.Address);
        HashSet<uint> inside = [.. items.SelectMany(
            item => Enumerable.Range((int)item.Address + 1, item.Length - 1), (_, address) => (uint)address)];
        ILookup<uint, string> names =
            labels.Where(label => !inside.Contains(label.Address) && label.Address < KarambitImage.MemoryBytes)
            .ToLookup(label => label.Address, label => label.Name);

        uint? here = null;
        foreach (uint address in itemAt.Keys.Union(names.Select(group => group.Key)).Order())
        {
            writer.Write(address == here ? "" : $".org {image.FormatAddress(address)}\n");
            writer.Write(string.Concat(names[address].Select(name => name + ":\n")));
            here = address;
            if (itemAt.TryGetValue(address, out Item? item))
            {
                string text = item.Instruction is { } instruction
                    ? instruction.ToString(names[instruction.Operand].FirstOrDefault())
                    : item.Data!;
                string bytes = string.Join(
                    ' ',
                    BytesFrom(address)[..Math.Min(item.Length, InstructionSet.MaxLength)].ToArray()
                        .Select(value => $"{value:x2}"));
                string more = item.Length > InstructionSet.MaxLength ? " ..." : "";
                writer.Write(listing
                    ? $"    {text,-28} {KarambitAssembler.Comment} {address:x4}: {bytes}{more}\n"
                    : $"    {text}\n");
                here += (uint)item.Length;
            }
        }
    }

    // BASIC may use these names for other places than the entry.
    private static bool IsOrdinary(SourceLabel label) =>
        label.Name is not (KarambitAssembler.EntryLabel or KarambitAssembler.SecondEntryLabel);

    private IEnumerable<SourceLabel> TargetsOf(List<Item> items) => items
        .Select(item =>
            item.Instruction is { Opcode: Opcode.Jmp or Opcode.Jz or Opcode.Jnz } jump ? jump.Target : image.Entry)
        .Where(target => target != image.Entry && target >= image.Origin && target < image.End)
        .Distinct()
        .Select(target => new SourceLabel($"at_{target:x4}", target));

    private ReadOnlySpan<byte> BytesFrom(uint address) => image.Bytes.AsSpan((int)(address - image.Origin));

    private List<Item> Sweep(HashSet<uint> labelled)
    {
        var items = new List<Item>();
        bool fallsThrough = false;
        for (uint address = image.Origin; address < image.End;)
        {
            // The first and last bytes fix the image's extent, so they are written even if they are zero.
            int zeros = BytesFrom(address)[..^1].IndexOfAnyExcept((byte)0) is >= 0 and int run
                ? run
                : BytesFrom(address).Length - 1;
            if (zeros > MaxZerosShown && address != image.Origin)
            {
                address += (uint)zeros;
                continue;
            }

            Item item = (fallsThrough || address == image.Entry ? CodeAt(address) : null)
                ?? StringAt(address) ?? CodeAt(address) ?? ByteAt(address);
            bool hidesEntry = address < image.Entry && image.Entry < address + item.Length;
            items.Add(item = hidesEntry ? ByteAt(address) : item);
            address += (uint)item.Length;
            fallsThrough = item.Instruction is { Opcode: not (Opcode.Jmp or Opcode.Hlt) }
                || (map is null && labelled.Contains(address));
        }

        return items;
    }

    private Item? CodeAt(uint address) => Instruction.At(BytesFrom(address), 0) switch
    {
        { Opcode: Opcode.OriginalHlt } => new Item(address, 1, null, $".byte 0x41 {KarambitAssembler.Comment} HLT"),
        { IsValid: true } instruction => new Item(address, (int)instruction.Info.Length, instruction, null),
        _ => null,
    };

    private Item? StringAt(uint address)
    {
        ReadOnlySpan<byte> bytes = BytesFrom(address);
        int length = 0;
        while (length < Math.Min(MaxString, bytes.Length - 1) && StringSyntax.CanWrite(bytes[length]))
        {
            length++;
        }

        return length >= MinString && bytes[length] == 0
            ? new Item(address, length + 1, null, ".string " + StringSyntax.Write(bytes[..length]))
            : null;
    }

    private Item ByteAt(uint address) => new(address, 1, null, $".byte {BytesFrom(address)[0]}");

    /// <summary>What one line shows: an instruction, or a directive for data.</summary>
    private sealed record Item(uint Address, int Length, Instruction? Instruction, string? Data);
}
