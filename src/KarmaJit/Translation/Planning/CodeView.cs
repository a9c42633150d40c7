using KarmaJit.Runtime.Execution;

namespace KarmaJit.Translation.Planning;

/// <summary>
/// Memory as a translation sees it. Each cell is read once, so the view stays consistent even while the guest runs on
/// another thread; whether it is still true is checked when the region is installed.
/// </summary>
/// <param name="layout">The shape of memory.</param>
/// <param name="read">Gives the cells from an address on, and says which of them the guest is known to change.</param>
internal sealed class CodeView(MemoryLayout layout, Action<uint, uint[], bool[]> read)
{
    private const int PageSize = 256;

    private Page?[] _pages = new Page?[(layout.Cells / PageSize) + 1];

    /// <summary>The end of the cells whose stores are watched.</summary>
    public uint CodeEnd { get; } = layout.CodeEnd;

    public uint CodeSize => layout.CodeSize;

    /// <summary>What the program has done so far, if it has run and its machine keeps count.</summary>
    public ExecutionProfile? Profile { get; init; }

    /// <summary>Memory as a program starts with it.</summary>
    public static CodeView AtStart(MemoryLayout layout, FlowDecoder program) => new(layout, (first, values, _) =>
    {
        for (uint i = 0; i < values.Length && first + i < layout.Cells; i++)
        {
            values[i] = program.InitialCell(first + i);
        }
    });

    /// <summary>The same memory, with a profile. What is marked in either is marked in both.</summary>
    public CodeView With(ExecutionProfile? profile) => new(layout, read) { Profile = profile, _pages = _pages };

    /// <summary>The cell at an address inside memory.</summary>
    public uint this[uint address] => PageOf(address).Values[address % PageSize];

    /// <summary>Whether compiled code may have a cell's value built in.</summary>
    public bool CanBake(uint address) => address < CodeEnd && !IsPatched(address);

    /// <summary>Whether the guest is known to overwrite a cell among its code.</summary>
    public bool IsPatched(uint address) => address < CodeEnd && PageOf(address).IsPatched[address % PageSize];

    public void MarkPatched(uint address) => PageOf(address).IsPatched[address % PageSize] = true;

    private Page PageOf(uint address) => _pages[address / PageSize] ?? Read(address / PageSize);

    private Page Read(uint index)
    {
        var page = new Page(new uint[PageSize], new bool[PageSize]);
        read(index * PageSize, page.Values, page.IsPatched);
        return Interlocked.CompareExchange(ref _pages[index], page, null) ?? page;
    }

    private sealed record Page(uint[] Values, bool[] IsPatched);
}
