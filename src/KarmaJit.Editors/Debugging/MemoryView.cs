using KarmaJit.Tools.Debugging;

namespace KarmaJit.Editors.Debugging;

/// <summary>Memory as bytes. A reference is the address of a cell, and an offset from it counts bytes.</summary>
internal sealed class MemoryView(Debuggee debuggee)
{
    private readonly Dictionary<string, long> _shown = [];

    /// <summary>The bodies of the events that make an editor read again all that it has shown.</summary>
    public IEnumerable<object> Refreshers =>
        _shown.Select(view => new { memoryReference = view.Key, offset = 0, count = Size - view.Value });

    private int Size => debuggee.Machine.MemoryBytes.Length;

    private int CellShift => debuggee.Machine.Layout.CellShift;

    public object Read(MemoryArguments request)
    {
        long start = (_shown[request.MemoryReference] = StartOf(request)) + request.Offset;
        int wanted = Math.Max(request.Count, 0);
        int count = start < 0 || start >= Size ? 0 : (int)Math.Min(wanted, Size - start);
        return new
        {
            address = CodeView.Reference(Math.Max(start, 0) >> CellShift),
            data = count == 0 ? [] : debuggee.Machine.MemoryBytes.Slice((int)start, count).ToArray(),
            unreadableBytes = start < 0 ? Math.Min(wanted, -start) : wanted - count,
        };
    }

    public object Write(MemoryArguments request)
    {
        long start = StartOf(request) + request.Offset;
        byte[] bytes = request.Data ?? [];
        if (request.AllowPartial && start >= 0 && start < Size)
        {
            bytes = bytes[..(int)Math.Min(bytes.Length, Size - start)];
        }

        bool fits = start >= 0 && start <= Size - bytes.Length;
        debuggee.Write(fits ? (int)start : throw new CommandException("that is outside memory"), bytes);
        return new { bytesWritten = bytes.Length };
    }

    private long StartOf(MemoryArguments request) =>
        (long)new Expressions(debuggee).Cell(request.MemoryReference) << CellShift;
}
