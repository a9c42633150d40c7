using KarmaJit.Runtime.Machines.Karambit;

namespace KarmaJit.Machines.Karambit;

/// <summary>
/// Finds an image's code, and guesses where the jumps that it rewrites will go: that is how its subroutines return. A
/// wrong guess costs only speed.
/// </summary>
internal sealed class CodeScan
{
    // Every guess makes a region larger.
    private const int MaxGuesses = 64;

    // Each round finds the code that one more return leads to, and looks at every jump again. This many looks at a jump
    // or a guess take milliseconds, whatever the image.
    private const int MaxEffort = 1 << 20;

    private const int Unknown = -1;

    private readonly uint _origin;
    private readonly byte[] _bytes;
    private readonly bool[] _isReached;

    // For each byte of the image, the values that are stored to it.
    private readonly List<int>?[] _stored;
    private readonly Dictionary<int, List<int>> _guesses = [];
    private readonly List<int> _jumps = [];
    private readonly List<int> _afterJumps = [];
    private readonly List<int> _pending = [];
    private int _effort;

    public CodeScan(uint origin, byte[] bytes, uint entry)
    {
        (_origin, _bytes) = (origin, bytes);
        _isReached = new bool[bytes.Length];
        _stored = new List<int>?[bytes.Length];
        _pending.Add((int)entry);
        for (int known = -1; known < _jumps.Count;)
        {
            known = _jumps.Count;
            for (int i = 0; i < _pending.Count; i++)
            {
                Follow((uint)_pending[i]);
            }

            _pending.Clear();
            for (int i = 0; i < _jumps.Count && _effort++ < MaxEffort; i++)
            {
                Guess((uint)_jumps[i]);
            }
        }
    }

    /// <summary>The address after the highest instruction found.</summary>
    public uint End { get; private set; }

    /// <summary>Where a jump goes as it stands, and where it may go once rewritten.</summary>
    public uint[] TargetsOf(uint address, Instruction jump)
    {
        List<int> guesses = _guesses.TryGetValue((int)address, out List<int>? found) ? [.. found] : [];
        guesses.Remove((int)jump.Target);

        // A jump that waits to be aimed often holds a zero.
        if (guesses.Count == 0 || InstructionAt(jump.Target) is not null)
        {
            guesses.Add((int)jump.Target);
        }

        return (uint[])(object)guesses.ToArray();
    }

    private Instruction? InstructionAt(uint address) =>
        Instruction.At(_bytes, address - _origin) is { IsValid: true } i ? i : null;

    private List<int>? StoredTo(uint address) => address - _origin < _bytes.Length ? _stored[address - _origin] : null;

    private void Follow(uint address)
    {
        int[] registers = [Unknown, Unknown, Unknown, Unknown];
        while (InstructionAt(address) is { } i && !_isReached[address - _origin])
        {
            _isReached[address - _origin] = true;
            switch (i.Opcode)
            {
                case Opcode.Ldi:
                    registers[i.A] = i.B;
                    break;
                case Opcode.Mov:
                    registers[i.A] = registers[i.B];
                    break;
                case Opcode.Ldm or Opcode.Add or Opcode.Addi or Opcode.Sub or Opcode.Subi:
                    registers[i.A] = Unknown;
                    break;
                case Opcode.Stm when i.Address - _origin < _bytes.Length:
                    NoteStore(i.Address - _origin, registers[i.A]);
                    break;
                case Opcode.Jmp or Opcode.Jz or Opcode.Jnz:
                    _jumps.Add((int)address);
                    _pending.Add((int)i.Target);
                    break;
            }

            address += i.Info.Length;
            End = Math.Max(End, address);
            if (i.Opcode is Opcode.Jmp or Opcode.Hlt or Opcode.OriginalHlt)
            {
                int padding = Math.Max(0, _bytes.AsSpan((int)(address - _origin)).IndexOfAnyExcept((byte)0));
                _afterJumps.Add((int)address + padding);
                return;
            }
        }
    }

    private void NoteStore(uint offset, int value)
    {
        List<int> values = _stored[offset] ??= [_bytes[offset]];
        if (!values.Contains(value))
        {
            values.Add(value);
        }
    }

    // The addresses that the stored constants make up or, where a stored value is computed, those that follow a jump.
    private void Guess(uint jump)
    {
        if ((StoredTo(jump + 1) ?? StoredTo(jump + 2)) is null || InstructionAt(jump) is not { } original)
        {
            return;
        }

        List<int> guesses = _guesses[(int)jump] = [];
        List<int> lows = StoredTo(jump + 1) ?? [original.A];
        List<int> highs = StoredTo(jump + 2) ?? [original.B];
        highs.ForEach(high => lows.ForEach(low => Consider((high << 8) | low)));
        if (lows.Contains(Unknown) || highs.Contains(Unknown))
        {
            _afterJumps
                .FindAll(address => MayHold(lows, address & byte.MaxValue) && MayHold(highs, address >> 8))
                .ForEach(Consider);
        }

        _effort += (lows.Count * highs.Count) + _afterJumps.Count;
        _pending.AddRange(guesses);

        static bool MayHold(List<int> values, int value) => values.Contains(Unknown) || values.Contains(value);

        void Consider(int address)
        {
            bool isCode = address >= 0 && InstructionAt((uint)address) is not null;
            if (isCode && guesses.Count < MaxGuesses && !guesses.Contains(address))
            {
                guesses.Add(address);
            }
        }
    }
}
