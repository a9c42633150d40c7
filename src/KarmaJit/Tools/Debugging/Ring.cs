namespace KarmaJit.Tools.Debugging;

/// <summary>A queue whose items keep the numbers that they got when they joined it.</summary>
internal sealed class Ring<T>
{
    private T[] _items = new T[256];

    /// <summary>The number of the oldest item. Raising it drops those before.</summary>
    public long Start { get; set; }

    /// <summary>The number that the next item gets. Lowering it drops the newest.</summary>
    public long End { get; set; }

    public long Count => End - Start;

    public ref T this[long number] => ref _items[number & (_items.Length - 1)];

    public void Add(T item)
    {
        // With two copies side by side, every item is in place for the wider mask.
        if (Count == _items.Length)
        {
            _items = [.. _items, .. _items];
        }

        this[End++] = item;
    }
}
