using KarmaJit.Guests;
using KarmaJit.Runtime.Hosting;
using KarmaJit.Runtime.Settings;
using KarmaJit.Translation;

namespace KarmaJit.Engines.Aot;

/// <summary>
/// Writes the data that <see cref="CompiledProgram"/> reads. Both travel in one file, so the layout needs no version.
/// </summary>
internal static class ProgramData
{
    public static byte[] Of(LoadedProgram program, RunSettings settings, List<TranslatedRegion> regions)
    {
        using var data = new MemoryStream();
        using var writer = new BinaryWriter(data);
        settings.Write(writer);
        byte[] image = program.Image.Pack();
        writer.Write(image.Length);
        writer.Write(image);
        writer.Write(regions.Count);

        long table = data.Position;
        long end = table + (regions.Count * CompiledProgram.RowBytes);
        for (int row = 0; row < regions.Count; row++)
        {
            data.Position = table + (row * CompiledProgram.RowBytes);
            writer.Write(regions[row].Request.Entry);
            writer.Write(regions[row].Size);
            writer.Write((int)end);
            data.Position = end;
            WriteCells(writer, regions[row].BakedCells);
            WriteCells(writer, regions[row].PatchedCells);
            end = data.Position;
        }

        writer.Write(program.Map is not null);
        program.Map?.Write(writer);
        writer.Write((int)end);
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

            writer.Write7BitEncodedInt((int)cells[start]);
            writer.Write7BitEncodedInt(end - start);
        }
    }
}
