using KarmaJit.Guests;
using KarmaJit.Runtime.Hosting;
using KarmaJit.Runtime.Settings;
using KarmaJit.Translation;

namespace KarmaJit.Engines.Aot;

/// <summary>
/// Writes the data that <see cref="CompiledProgram"/> reads. Both travel in one file, so the layout needs no version.
/// </summary>
/// <param name="Program">The program.</param>
/// <param name="Settings">What is built in.</param>
/// <param name="Regions">The regions, and then the slabs of the floor.</param>
internal sealed record ProgramData(LoadedProgram Program, RunSettings Settings, List<TranslatedRegion> Regions)
{
    /// <summary>Where the functions start, for statistics.</summary>
    public uint[] Functions { get; init; } = [];

    /// <summary>Whether the assembly is going to be compiled to machine code before it runs.</summary>
    public bool IsPrecompiled { get; init; }

    public int EagerInstructions { get; init; }

    public byte[] ToBytes()
    {
        using var data = new MemoryStream();
        using var writer = new BinaryWriter(data);
        Settings.Write(writer);
        byte[] image = Program.Image.Pack();
        writer.Write(image.Length);
        writer.Write(image);
        WriteTable(writer);

        int map = (int)data.Position;
        writer.Write(Program.Map is not null);
        Program.Map?.Write(writer);
        writer.Write(Functions.Length);
        Array.ForEach(Functions, writer.Write);
        writer.Write(map);
        return data.ToArray();
    }

    private static void WriteCells(BinaryWriter writer, uint[] cells)
    {
        writer.Write7BitEncodedInt(cells.Length);
        for (int start = 0, end = 1; start < cells.Length; start = end++)
        {
            while (end < cells.Length && cells[end] == cells[end - 1] + 1)
            {
                end++;
            }

            writer.Write7BitEncodedInt((int)(cells[start] - (start == 0 ? 0 : cells[start - 1] + 1)));
            writer.Write7BitEncodedInt(end - start);
        }
    }

    private void WriteTable(BinaryWriter writer)
    {
        Stream data = writer.BaseStream;
        writer.Write(IsPrecompiled);
        writer.Write(EagerInstructions);
        writer.Write(Regions.Count(region => !region.IsFloor));
        writer.Write(Regions.Count);
        long table = data.Position;
        long end = table + (Regions.Count * RegionTable.RowBytes);
        foreach ((int row, TranslatedRegion region) in Regions.Index())
        {
            data.Position = table + (row * RegionTable.RowBytes);
            writer.Write(region.Request.Entry);
            writer.Write(region.Size);
            writer.Write((int)end);

            data.Position = end;
            WriteCells(writer, region.BakedCells);
            WriteCells(writer, region.PatchedCells);
            if (region.IsFloor)
            {
                WriteCells(writer, Array.ConvertAll(region.Blocks, block => block.Start));
            }

            end = data.Position;
        }
    }
}
