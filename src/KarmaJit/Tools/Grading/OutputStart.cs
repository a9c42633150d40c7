namespace KarmaJit.Tools.Grading;

/// <summary>Keeps the start of an output and drops the rest, so that a flood costs no memory.</summary>
internal sealed class OutputStart(int keptBytes) : MemoryStream
{
    public ReadOnlySpan<byte> Kept => GetBuffer().AsSpan(0, (int)Length);

    // A derived MemoryStream sends spans through this overload too.
    public override void Write(byte[] buffer, int offset, int count) =>
        base.Write(buffer, offset, Math.Min(count, keptBytes - (int)Length));
}
