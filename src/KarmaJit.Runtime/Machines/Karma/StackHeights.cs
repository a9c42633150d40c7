namespace KarmaJit.Runtime.Machines.Karma;

/// <summary>
/// How much a function has on the stack at each of its instructions: the frames that its <c>prc</c>s have opened or, in
/// a dialect without frames, the words that it has pushed.
/// </summary>
/// <param name="fetch">Gives a cell of the code.</param>
internal sealed class StackHeights(KarmaImage image, Func<uint, uint> fetch)
{
    private const int Unknown = int.MinValue;

    private readonly Dictionary<int, Dictionary<int, int>?> _bodies = [];

    // For an address, the one after the last 'ret' before it; for a function, its first 'ret'.
    private readonly Dictionary<int, int> _starts = [];
    private readonly Dictionary<int, int> _returns = [];

    /// <summary>The least height at an address, in the function that a call has entered.</summary>
    /// <returns>Null if that call cannot have led to the address.</returns>
    public int? At(uint address, uint call)
    {
        if (address >= image.CodeSize)
        {
            return 0;
        }

        // No function has less than nothing on the stack, so counting from the middle of one errs on the low side.
        Instruction i = Decode((int)call);
        int start = i.Opcode == Opcode.Calli ? (int)i.Address : AfterLastReturn((int)address);
        if (!_bodies.TryGetValue(start, out Dictionary<int, int>? body))
        {
            _bodies[start] = body = BodyOf(start);
        }

        return body is null ? 0
            : body.TryGetValue((int)address, out int height) ? Math.Max(height, 0)
            : i.Opcode == Opcode.Calli ? null
            : 0;
    }

    private Instruction Decode(int address) => image.Dialect.Decode(fetch((uint)address));

    private int AfterLastReturn(int address)
    {
        if (!_starts.TryGetValue(address, out int start))
        {
            start = address;
            while (start > 0 && Decode(start - 1).Opcode != Opcode.Ret)
            {
                start--;
            }

            _starts[address] = start;
        }

        return start;
    }

    /// <summary>
    /// The heights at the addresses that a function reaches without a call, or null if a computed jump may take it
    /// anywhere.
    /// </summary>
    private Dictionary<int, int>? BodyOf(int function)
    {
        var body = new Dictionary<int, int>();
        var pending = new Stack<int>();
        Arrive(function, 0);
        while (pending.TryPop(out int address))
        {
            Instruction i = Decode(address);
            if (i.Opcode is >= Opcode.Jmp and <= Opcode.Jg)
            {
                Arrive((int)i.Address, body[address]);
            }

            if (i.Opcode is Opcode.Jmp or Opcode.Ret or Opcode.Unknown
                || i is { Opcode: Opcode.Syscall, Immediate: (uint)Syscall.Exit })
            {
                continue;
            }

            if ((i.Written >> KarmaMachine.InstructionPointer) != 0)
            {
                return null;
            }

            int? change = body[address] == Unknown ? null : image.Dialect.HasFrames ? FramesOpened(i) : WordsPushed(i);
            Arrive(address + 1, body[address] + change ?? Unknown);
        }

        return body;

        void Arrive(int address, int height)
        {
            bool isSeen = body.TryGetValue(address, out int known);
            if (address < image.CodeSize && !(isSeen && (known == height || known == Unknown)))
            {
                body[address] = isSeen ? Unknown : height;
                pending.Push(address);
            }
        }
    }

    private static int? FramesOpened(Instruction i) => i.Opcode switch
    {
        Opcode.Prc => 1,
        Opcode.Call or Opcode.Calli => -1,
        _ => (i.Written >> KarmaMachine.FramePointer & 1) == 0 ? 0 : null,
    };

    private int? WordsPushed(Instruction i) => i switch
    {
        { Opcode: Opcode.Subi, Receiver: KarmaMachine.StackPointer } => (int)i.Immediate,
        { Opcode: Opcode.Addi, Receiver: KarmaMachine.StackPointer } => -(int)i.Immediate,
        _ when i.Opcode == Opcode.Call || i.Written >> KarmaMachine.StackPointer != 0 => null,
        { Opcode: Opcode.Push } => 1,
        { Opcode: Opcode.Pop } => -1,
        { Opcode: Opcode.Calli } => -DroppedBy((int)i.Address),
        _ => 0,
    };

    private int? DroppedBy(int function)
    {
        if (!_returns.TryGetValue(function, out int address))
        {
            address = function;
            while (address < image.CodeSize && Decode(address).Opcode != Opcode.Ret)
            {
                address++;
            }

            _returns[function] = address;
        }

        return address < image.CodeSize ? (int)Decode(address).Address : null;
    }
}
