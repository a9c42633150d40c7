using System.Globalization;
using KarmaJit.Runtime.Programs;
using KarmaJit.Sources;

namespace KarmaJit.Tools.Debugging;

/// <summary>
/// Reads places in the code as gdb does: a bare number is a line, <c>FILE:LINE</c> a line of any file, and the rest an
/// address.
/// </summary>
internal sealed class Locations(Debuggee debuggee)
{
    private SourceMap Map =>
        debuggee.Program.Map ?? throw new CommandException("this program has no lines", "write an address as 0x2a");

    public uint AddressOf(string text)
    {
        int colon = text.LastIndexOf(':');
        if (int.TryParse(text[(colon + 1)..], NumberStyles.None, CultureInfo.InvariantCulture, out int line))
        {
            return AddressOf(colon < 0 ? 0 : FileNamed(text[..colon].Replace('\\', '/')), line);
        }

        ulong address = new Expressions(debuggee).Value(text.TrimStart('*'))();
        return address <= uint.MaxValue && debuggee.Machine.InstructionAt((uint)address) is not null
            ? (uint)address
            : throw new CommandException($"there is no instruction at 0x{address:x}");
    }

    /// <summary>The first instruction at a line or after it.</summary>
    public uint AddressOf(int file, int line)
    {
        // Code comes before constants, so of the lines from there on, the lowest address is the next instruction.
        foreach (SourceLine candidate in Map.Lines)
        {
            if (candidate.File == file && candidate.Line >= line
                && debuggee.Inspector.IsCode(debuggee.Machine, candidate.Address))
            {
                return candidate.Address;
            }
        }

        throw new CommandException($"{Map.Files[file]} has no instruction at line {line} or after it");
    }

    private int FileNamed(string name)
    {
        string[] files = Map.Files;
        int file = Array.IndexOf(files, name) is >= 0 and int exact
            ? exact
            : Array.FindIndex(files, path => Path.GetFileName(path) == Path.GetFileName(name));
        return file >= 0 ? file : throw new CommandException(
            $"the program has no file {Characters.Quote(name)}", "its files are " + string.Join(", ", files));
    }
}
