using System.Globalization;
using KarmaJit.Runtime.Programs;
using KarmaJit.Sources;

namespace KarmaJit.Tools.Debugging;

/// <summary>Reads places in the code as gdb does: a bare number is a line, <c>FILE:LINE</c> a line of any file, and the rest an address.</summary>
internal sealed class Locations(SourceMap? map, Expressions expressions, Func<uint, bool> isInstruction)
{
    public uint AddressOf(string text)
    {
        int colon = text.LastIndexOf(':');
        if (int.TryParse(text[(colon + 1)..], NumberStyles.None, CultureInfo.InvariantCulture, out int line))
        {
            return AddressOf(colon < 0 ? null : text[..colon].Replace('\\', '/'), line);
        }

        ulong address = expressions.Value(text.TrimStart('*'))();
        return address <= uint.MaxValue && isInstruction((uint)address) ? (uint)address : throw new CommandException($"there is no instruction at 0x{address:x}");
    }

    private uint AddressOf(string? name, int line)
    {
        if (map is null)
        {
            throw new CommandException("this program has no lines", "write an address as 0x2a");
        }

        int file = name is null ? 0 : Array.IndexOf(map.Files, name) is >= 0 and int exact ? exact : Array.FindIndex(map.Files, path => Path.GetFileName(path) == Path.GetFileName(name));
        if (file < 0)
        {
            throw new CommandException($"the program has no file {Characters.Quote(name)}", "its files are " + string.Join(", ", map.Files));
        }

        // Code comes before constants, so of the lines from there on, the lowest address is the next instruction.
        foreach (SourceLine candidate in map.Lines)
        {
            if (candidate.File == file && candidate.Line >= line)
            {
                return candidate.Address;
            }
        }

        throw new CommandException($"{map.Files[file]} has no instruction at line {line} or after it");
    }
}
