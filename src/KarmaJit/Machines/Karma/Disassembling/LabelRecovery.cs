using KarmaJit.Runtime.Machines.Karma;
using KarmaJit.Runtime.Programs;

namespace KarmaJit.Machines.Karma.Disassembling;

/// <summary>Names the addresses that a program refers to, by how it uses them.</summary>
internal static class LabelRecovery
{
    /// <param name="image">The program.</param>
    /// <param name="map">The source's own labels, which are kept.</param>
    /// <param name="canBeLabelled">Whether a line of the disassembly starts at an address.</param>
    public static Dictionary<uint, string> Of(KarmaImage image, SourceMap? map, Func<uint, bool> canBeLabelled)
    {
        var names = new Dictionary<uint, string>();
        var taken = new HashSet<string>();
        foreach (SourceLabel label in map?.Labels ?? [])
        {
            Name(label.Address, label.Name);
        }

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
            if (canBeLabelled(address) && !names.ContainsKey(address))
            {
                while (!taken.Add(name))
                {
                    name += "_";
                }

                names[address] = name;
            }
        }
    }
}
