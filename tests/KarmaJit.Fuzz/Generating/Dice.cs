using CsCheck;

namespace KarmaJit.Fuzz.Generating;

/// <summary>The random choices of one case. The seed and the case's number decide them all.</summary>
internal sealed class Dice(uint seed, long number)
{
    private readonly PCG _random = new(seed, (ulong)number * 0x9e3779b97f4a7c15);

    public uint Word() => _random.Next();

    /// <summary>A number from 0 to one less than the bound.</summary>
    public int Below(int bound) => (int)_random.Next((uint)bound);

    /// <summary>A number in a range that includes both ends.</summary>
    public int Between(int low, int high) => low + Below(high - low + 1);

    public bool OneIn(int times) => Below(times) == 0;

    public T Pick<T>(params ReadOnlySpan<T> choices) => choices[Below(choices.Length)];

    public T[] Shuffled<T>(params ReadOnlySpan<T> items) => [.. items.ToArray().OrderBy(_ => Word())];
}
