using System.Runtime.InteropServices;
using KarmaJit.Bench.RiscV;
using LibObjectFile.Elf;

namespace KarmaJit.Bench.CrossCompiling;

/// <summary>Reads a program that <c>link.ld</c> laid out: its data, and above that one section of code.</summary>
internal static class ElfReader
{
    public static LinkedProgram Read(string path)
    {
        var file = ElfFile.Read(new MemoryStream(File.ReadAllBytes(path)));
        List<ElfSymbol> symbols = file.Sections.OfType<ElfSymbolTable>().Single().Entries;
        ElfStreamSection[] loaded =
        [
            .. file.Sections.OfType<ElfStreamSection>()
                .Where(section => IsLoaded(section) && section.Size > 0)
                .OrderBy(section => section.VirtualAddress),
        ];
        int codeStart = (int)loaded[^1].VirtualAddress;
        return new LinkedProgram(
            (int)file.EntryPointAddress,
            [.. Words(loaded[^1..]).Select((word, index) => new Instruction(codeStart + (4 * index), word))],
            symbols.Where(symbol => symbol.Type == ElfSymbolType.Function)
                .ToLookup(symbol => (int)symbol.Value, symbol => symbol.Name.Value),
            (int)loaded[0].VirtualAddress,
            Words(loaded[..^1]),
            [
                .. from table in file.Sections.OfType<ElfRelocationTable>()
                   where IsLoaded(table.Info.Section!)
                   from entry in table.Entries
                   let target = (int)symbols[(int)entry.SymbolIndex].Value + (int)entry.Addend
                   select new Relocation((int)entry.Offset, (RelocationKind)entry.Type.Value, target),
            ]);
    }

    private static bool IsLoaded(ElfSection section) => section.Flags.HasFlag(ElfSectionFlags.Alloc);

    /// <summary>Memory from the first section's start to the last one's end.</summary>
    private static int[] Words(ElfStreamSection[] sections)
    {
        ulong start = sections[0].VirtualAddress;
        int[] words = new int[(sections[^1].VirtualAddress + sections[^1].Size - start + 3) / 4];
        foreach (ElfStreamSection section in sections)
        {
            Span<byte> bytes = MemoryMarshal.AsBytes(words.AsSpan());
            section.Stream.Position = 0;
            section.Stream.ReadExactly(bytes.Slice((int)(section.VirtualAddress - start), (int)section.Size));
        }

        return words;
    }
}
