namespace KarmaJit.Runtime.Machines.Karma;

/// <summary>
/// Recovers the calls under way from the guest's stack, which nothing obliges a program to keep in order. A return
/// address is a word that points just past a call. Small numbers do so by chance, and a local that is not yet set may
/// hold that of a call long over, so each is checked against what the code must have pushed.
/// </summary>
/// <param name="image">The program.</param>
/// <param name="read">Gives a cell of the stack.</param>
/// <param name="fetch">Gives a cell of the code.</param>
internal sealed class StackWalker(KarmaImage image, Func<uint, uint> read, Func<uint, uint> fetch)
{
    private const uint Words = KarmaImage.MemoryWords;

    private readonly StackHeights _heights = new(image, fetch);

    /// <summary>The addresses of the call instructions, innermost first.</summary>
    public IEnumerable<uint> Calls(uint pc, uint stackPointer, uint framePointer) =>
        image.Dialect.HasFrames ? FollowFrames(pc, framePointer) : Scan(pc, stackPointer);

    public bool IsReturnAddress(uint word) =>
        word - 1 < image.CodeSize && image.Dialect.Decode(fetch(word - 1)).Opcode is Opcode.Call or Opcode.Calli;

    // Both prc and a call push a link to the frame before; a call's link has the return address above it.
    private IEnumerable<uint> FollowFrames(uint pc, uint frame)
    {
        // After a push at cell 0 the frame pointer is -1.
        for (int passed = 0; frame + 1 < Words - 1 && read(frame + 1) is var link && link >= frame + 1; frame = link)
        {
            if (IsReturnAddress(read(frame + 2)) && _heights.At(pc, read(frame + 2) - 1) <= passed)
            {
                passed = 0;
                yield return pc = read(frame + 2) - 1;
            }
            else
            {
                passed++;
            }
        }
    }

    private IEnumerable<uint> Scan(uint pc, uint stackPointer)
    {
        // A stack that has overflowed may have grown through cell 0.
        uint top = (int)stackPointer is < 0 and > -(int)Words ? 0 : stackPointer + 1;
        uint bottom = Math.Min(image.Stack, Words - 1);
        for (uint cell = top; cell <= bottom; cell++)
        {
            if (!HoldsReturnAddress(cell) || _heights.At(pc, read(cell) - 1) is not { } height)
            {
                continue;
            }

            // A callee may leave the stack as it likes, so the height counts only where the stack bears it out.
            long expected = (long)top + height;
            if (expected <= cell || expected > bottom || !HoldsReturnAddress((uint)expected))
            {
                top = cell + 1;
                yield return pc = read(cell) - 1;
            }
        }
    }

    // A frame that skips some cells may lie over the program without having changed them.
    private bool HoldsReturnAddress(uint cell) =>
        IsReturnAddress(read(cell)) && !(cell < image.Words.Length && read(cell) == image.Words[cell]);
}
