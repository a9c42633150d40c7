namespace KarmaJit.Translation.Planning;

/// <summary>
/// Memory as a translation sees it. Each cell is read once, so the view stays consistent even while the guest runs on
/// another thread; whether it is still true is checked when the region is installed.
/// </summary>
/// <param name="read">Gives a cell's value.</param>
/// <param name="isPatchable">Says whether the guest is known to change a cell.</param>
/// <param name="codeEnd">The end of the cells whose stores are watched.</param>
internal sealed class CodeView(Func<uint, uint> read, Func<uint, bool> isPatchable, uint codeEnd)
{
    private readonly Dictionary<int, int> _values = [];
    private readonly HashSet<int> _patched = [];

    public uint CodeEnd => codeEnd;

    /// <summary>The cell at an address inside memory.</summary>
    public uint this[uint address] =>
        (uint)(_values.TryGetValue((int)address, out int value) ? value : _values[(int)address] = (int)read(address));

    /// <summary>Whether compiled code may have a cell's value built in.</summary>
    public bool IsStable(uint address) => address < codeEnd && !_patched.Contains((int)address) && !isPatchable(address);

    /// <summary>Whether the guest is known to overwrite a cell among its code.</summary>
    public bool IsPatched(uint address) => address < codeEnd && !IsStable(address);

    public void MarkPatched(uint address) => _patched.Add((int)address);
}
