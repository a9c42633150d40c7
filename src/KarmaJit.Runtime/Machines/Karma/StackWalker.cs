namespace KarmaJit.Runtime.Machines.Karma;

/// <summary>
/// Recovers the calls under way from the guest's stack, which nothing obliges a program to keep in order.
/// </summary>
/// <param name="image">The program.</param>
/// <param name="read">Gives a cell of the stack.</param>
/// <param name="fetch">Gives a cell of the code.</param>
internal sealed class StackWalker(KarmaImage image, Func<uint, uint> read, Func<uint, uint> fetch)
{
    private const uint Words = KarmaImage.MemoryWords;

    private readonly Dictionary<long, HashSet<long>?> _bodies = [];

    /// <summary>The addresses of the call instructions, innermost first.</summary>
    public IEnumerable<uint> Calls(uint pc, uint stackPointer, uint framePointer) =>
        image.Dialect.HasFrames ? FollowFrames(framePointer) : Scan(pc, stackPointer);

    // Both prc and a call push a link to the frame before; a call's link has the return address above it.
    private IEnumerable<uint> FollowFrames(uint frame)
    {
        // After a push at cell 0 the frame pointer is -1.
        while (frame + 1 < Words - 1 && read(frame + 1) is var link && link >= frame + 1)
        {
            if (IsReturnAddress(read(frame + 2)))
            {
                yield return read(frame + 2) - 1;
            }

            frame = link;
        }
    }

    // Without frames, a return address is a word that points just past a call. Small numbers often do by chance, so a
    // direct call counts only if it leads to the function that the walk has reached.
    private IEnumerable<uint> Scan(uint pc, uint stackPointer)
    {
        // A stack that has overflowed may have grown through cell 0.
        uint top = (int)stackPointer is < 0 and > -(int)Words ? 0 : stackPointer + 1;
        for (uint cell = top; cell <= Math.Min(image.Stack, Words - 1); cell++)
        {
            // A frame that skips some cells may lie over the program without having changed them.
            if (!IsReturnAddress(read(cell)) || (cell < image.Words.Length && read(cell) == image.Words[cell]))
            {
                continue;
            }

            uint site = read(cell) - 1;
            Instruction call = image.Dialect.Decode(fetch(site));
            if (call.Opcode == Opcode.Call || Reaches(call.Address, pc))
            {
                yield return pc = site;
            }
        }
    }

    public bool IsReturnAddress(uint word) =>
        word - 1 < image.CodeSize && image.Dialect.Decode(fetch(word - 1)).Opcode is Opcode.Call or Opcode.Calli;

    private bool Reaches(uint function, uint address)
    {
        if (!_bodies.TryGetValue(function, out HashSet<long>? body))
        {
            _bodies[function] = body = BodyOf(function);
        }

        return body is null || address >= image.CodeSize || body.Contains(address);
    }

    /// <summary>
    /// The addresses that a function reaches without a call, or null if a computed jump may take it anywhere.
    /// </summary>
    private HashSet<long>? BodyOf(uint function)
    {
        var body = new HashSet<long>();
        var pending = new Stack<long>([function]);
        while (pending.TryPop(out long address))
        {
            while (address < image.CodeSize && body.Add(address))
            {
                Instruction instruction = image.Dialect.Decode(fetch((uint)address++));
                if (instruction.Opcode is >= Opcode.Jmp and <= Opcode.Jg)
                {
                    pending.Push(instruction.Address);
                }

                if (instruction.Opcode is Opcode.Jmp or Opcode.Ret or Opcode.Unknown
                    || instruction is { Opcode: Opcode.Syscall, Immediate: (uint)Syscall.Exit })
                {
                    break;
                }

                if ((instruction.Written >> KarmaMachine.InstructionPointer) != 0)
                {
                    return null;
                }
            }
        }

        return body;
    }
}
