using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.Machines.Karma;
using KarmaJit.Runtime.Programs;

namespace KarmaJit.Machines.Karma;

/// <summary>
/// Tells which labels start functions, since Karma declares none: those that are called, and those that the function
/// before them does not reach.
/// </summary>
internal sealed class FunctionScan(KarmaImage image)
{
    // A call by a jump loads its return address among the last few instructions.
    private const int LinkReach = 4;

    private readonly bool[] _isReached = new bool[image.CodeSize];

    /// <summary>Whether an instruction leads to an address that it has not built in.</summary>
    public static bool IsComputedJump(Instruction i) =>
        i.Receiver >= KarmaMachine.StackPointer && i.Opcode < Opcode.Prc
        && i.Written >> KarmaMachine.InstructionPointer != 0;

    /// <summary>Whether the jump at an address has been given the address after it to come back to.</summary>
    public static bool IsCallByJump(KarmaImage image, uint address)
    {
        for (uint back = 1; back <= Math.Min(address, LinkReach) && address < image.CodeSize; back++)
        {
            Instruction i = image.Dialect.Decode(image.Words[address - back]);
            bool links = i switch
            {
                { Opcode: Opcode.La or Opcode.Lc } => i.Address == address + 1,
                { Opcode: Opcode.Push, Receiver: KarmaMachine.InstructionPointer } => i.Immediate == back,
                { Opcode: Opcode.Mov, Source: KarmaMachine.InstructionPointer } => i.Modifier == back,
                _ => false,
            };
            if (links)
            {
                return i.Opcode == Opcode.Push || i.Receiver != KarmaMachine.InstructionPointer;
            }
        }

        return false;
    }

    /// <returns>The starts, in ascending order.</returns>
    public uint[] Find(SourceMap? map)
    {
        HashSet<long> called = [0, image.Entry];
        HashSet<long> taken = [.. image.Words.Where(word => word < image.CodeSize)];
        bool hasComputedCalls = false;
        for (uint address = 0; address < image.CodeSize; address++)
        {
            Instruction i = At(address);
            hasComputedCalls |= i.Opcode == Opcode.Call;
            if (i.Opcode == Opcode.Calli || (i.Opcode == Opcode.Jmp && IsCallByJump(image, address)))
            {
                called.Add(i.Address);
            }
            else if (i.Opcode == Opcode.La)
            {
                taken.Add(i.Address);
            }
        }

        // A program that has local labels uses them for all its jumps, except those to another function.
        SourceLabel[] labels = map?.Labels ?? [];
        HashSet<long> named = [.. labels.Where(label => !label.IsLocal).Select(label => (long)label.Address)];
        named.ExceptWith(map?.Data.Select(datum => (long)datum.Address) ?? []);
        if (Array.Exists(labels, label => label.IsLocal))
        {
            called.UnionWith(named.Where(address => address > 0 && address < image.CodeSize
                && !GoesOn((uint)address - 1)));
        }

        var starts = new List<int>();
        uint end = 0;
        for (uint address = 0; address < image.CodeSize; address++)
        {
            while (end < image.CodeSize && (end <= address || !called.Contains(end)))
            {
                end++;
            }

            if (!_isReached[address])
            {
                // With no computed call, code whose address is taken is a case of a switch.
                bool isLikely = taken.Contains(address)
                    ? hasComputedCalls && (map is null || named.Contains(address))
                    : named.Contains(address);
                if (isLikely || called.Contains(address))
                {
                    starts.Add((int)address);
                }

                Reach(address, end);
            }
        }

        return Addresses.Of(starts);
    }

    private Instruction At(uint address) => image.Dialect.Decode(image.Words[address]);

    private bool GoesOn(uint address) => At(address) switch
    {
        { Opcode: Opcode.Ret or Opcode.Unknown } or { Opcode: Opcode.Syscall, Immediate: (uint)Syscall.Exit } => false,
        var i when i.Opcode == Opcode.Jmp || IsComputedJump(i) => IsCallByJump(image, address),
        _ => true,
    };

    /// <summary>Marks what control reaches from an address without a call, and without leaving a range.</summary>
    private void Reach(uint start, uint end)
    {
        var pending = new Stack<int>([(int)start]);
        while (pending.TryPop(out int first))
        {
            for (uint address = (uint)first; address >= start && address < end && !_isReached[address]; address++)
            {
                _isReached[address] = true;
                if (At(address) is { Opcode: >= Opcode.Jmp and <= Opcode.Jg } jump)
                {
                    pending.Push((int)jump.Address);
                }

                if (!GoesOn(address))
                {
                    break;
                }
            }
        }
    }
}
