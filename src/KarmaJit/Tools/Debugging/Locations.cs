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

    /// <summary>One address, or one in each function that has code for a line.</summary>
    public uint[] AddressesOf(string text)
    {
        string digits = text[(text.LastIndexOf(':') + 1)..];
        if (int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out int line))
        {
            return AddressesOf(FileOf(text) ?? UsualFile(), line);
        }

        ulong address = new Expressions(debuggee).Value(text.TrimStart('*'))();
        return address <= uint.MaxValue && debuggee.Machine.InstructionAt((uint)address) is not null
            ? [(uint)address]
            : throw new CommandException($"there is no instruction at 0x{address:x}");
    }

    /// <summary>The file that a place names, if it names one.</summary>
    public int? FileOf(string text) =>
        text.LastIndexOf(':') is >= 0 and int colon ? FileNamed(text[..colon].Replace('\\', '/')) : null;

    /// <summary>Where the code of a line starts or, if it has none, that of the next line that has.</summary>
    public uint[] AddressesOf(int file, int line)
    {
        SourceLine[] later =
        [
            .. Map.Lines.Concat(Map.Origins ?? []).Where(each => each.File == file && each.Line >= Math.Max(line, 1)
                && debuggee.Inspector.IsCode(debuggee.Machine, each.Address)),
        ];
        int nearest = later.Length > 0
            ? later.Min(each => each.Line)
            : throw new CommandException($"{Map.Files[file]} has no instruction at line {line} or after it");
        return
        [
            .. later.Where(each => each.Line == nearest).Select(each => each.Address).DistinctBy(Map.FunctionAround),
        ];
    }

    // The main file or, in a compiled program, the source that the user is in.
    private int UsualFile() =>
        Map.OriginAt(debuggee.FramePlace)?.File ?? Map.Origins?.Min(origin => origin.File) ?? 0;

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
