using KarmaJit.Runtime.Machines.Karma;
using KarmaJit.Runtime.Programs;

namespace KarmaJit.Machines.Karma.Disassembling;

/// <summary>Names the addresses that a program refers to, by how it uses them.</summary>
internal static class LabelRecovery
{
    /// <param name="image">The program.</param>
    /// <param name="map">The source's own labels, which are kept.</param>
    /// <param name="canBeLabelled">Whether a line of the disassembly starts at an address.</param>
    /// <returns>The names of each address, the best one last.</returns>
    public static Dictionary<uint, List<string>> Of(KarmaImage image, SourceMap? map, Func<uint, bool> canBeLabelled)
    {
        SourceLabel[] own = map?.Labels ?? [];
        HashSet<string> taken = [.. own.Select(label => label.Name)];
        Dictionary<uint, List<string>> names = own.Where(label => canBeLabelled(label.Address))
            .GroupBy(label => label.Address, label => label.Name)
            .ToDictionary(group => group.Key, group => group.ToList());

        Name(image.Entry, "main");
        NameTargets("fn", opcode => opcode == Opcode.Calli);
        NameTargets("loc", opcode => opcode is >= Opcode.Jmp and <= Opcode.Jg);
        NameTargets("data", opcode => opcode is >= Opcode.Load and <= Opcode.Store2);
        NameTargets("ref", opcode => opcode == Opcode.La);
        return names;

        void NameTargets(string prefix, Func<Opcode, bool> refers)
        {
            foreach (uint word in image.Words.AsSpan(0, (int)image.CodeSize))
            {
                if (image.Dialect.Decode(word) is var instruction && refers(instruction.Opcode)
                    && Disassembler.CanBeWritten(instruction, image.Dialect))
                {
                    Name(
                        instruction.Address,
                        $"{(instruction.Address < image.CodeSize ? prefix : "data")}_{instruction.Address:x}");
                }
            }
        }

        void Name(uint address, string name)
        {
            if (canBeLabelled(address) && !names.ContainsKey(address) && map?.DatumAround(address) is null)
            {
                while (!taken.Add(name))
                {
                    name += "_";
                }

                names[address] = [name];
            }
        }
    }
}
