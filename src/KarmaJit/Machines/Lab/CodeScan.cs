using System.Diagnostics.CodeAnalysis;
using KarmaJit.Runtime.Machines.Lab;
using KarmaJit.Runtime.Programs;

namespace KarmaJit.Machines.Lab;

/// <summary>
/// Finds an image's code and guesses where its jumps go, by following constants through registers along the first path
/// that reaches each instruction. A listing gets its labels from it, and compiled code its loops; neither relies on a
/// guess.
/// </summary>
internal sealed class CodeScan
{
    private const int Ip = LabMachine.InstructionPointer;

    // The targets of one jump, among which a chain of moves chooses.
    private const int MaxGuesses = 8;

    private readonly byte[] _code;
    private readonly Finding?[] _findings;
    private readonly Stack<Path> _targets = new();
    private readonly Stack<Path> _leftovers = new();

    public CodeScan(byte[] code)
    {
        _code = code;
        _findings = new Finding?[code.Length];
        var registers = new Constant?[LabMachine.Registers];
        Array.Fill(registers, new Constant(0, null));
        _targets.Push(new Path(0, registers, IsInCall: false));
        while (_targets.TryPop(out Path? path) || TryTakeOrphan(out path))
        {
            Follow(path.Start, path.Registers, path.IsInCall);
        }
    }

    /// <summary>The address after the highest instruction found.</summary>
    public uint End { get; private set; }

    /// <summary>
    /// The starts of code that nothing was seen to reach, and so is probably reached through a table.
    /// </summary>
    public uint[] Orphans { get; private set; } = [];

    /// <summary>What was found about the instruction at an address, or null if none seems to start there.</summary>
    public Finding? At(uint address) => address < _findings.Length ? _findings[address] : null;

    /// <summary>Whether an instruction may write r0.</summary>
    public static bool Jumps(Instruction i) =>
        i.A == Ip && i.Opcode is Opcode.MoveIf or Opcode.Load or Opcode.LoadImmediate or Opcode.Subtract;

    /// <summary>
    /// Whether a <c>move</c> can be skipped. r0 is never zero when read, and nobody jumps to zero if it is not zero.
    /// </summary>
    public static bool IsConditional(Instruction i) => i.Opcode == Opcode.MoveIf && i.C != Ip && i.C != i.B;

    private static bool EndsRun(Instruction i) => i.Opcode == Opcode.Exit || (Jumps(i) && !IsConditional(i));

    private static Constant? ResultOf(Instruction i, Finding finding, Constant?[] registers) => i.Opcode switch
    {
        Opcode.LoadImmediate => new Constant(i.Immediate, finding),
        Opcode.MoveIf when i.A != Ip && IsConditional(i) && registers[i.B] is { } moved =>
            moved with { Otherwise = registers[i.A] },
        Opcode.MoveIf => registers[i.B],
        Opcode.Subtract when registers[i.C] is { Value: 0, Otherwise: null } => registers[i.B],
        Opcode.Subtract when registers[i.B] is { } left && registers[i.C] is { } right =>
            new Constant(left.Value - right.Value, null),
        Opcode.Subtract when i.B == i.C => new Constant(0, null),
        _ => null,
    };

    private bool TryTakeOrphan([NotNullWhen(true)] out Path? path)
    {
        while (_leftovers.TryPop(out path) && At(path.Start) is not null)
        {
        }

        Orphans = path is null ? Orphans : [.. Orphans, path.Start];
        return path is not null;
    }

    private void Follow(uint address, Constant?[] registers, bool isInCall)
    {
        var stored = new List<Constant>();
        while (At(address) is null && Instruction.At(_code, address) is { IsValid: true } i)
        {
            Finding finding = _findings[address] = new Finding();
            address += i.Info.Length;
            End = Math.Max(End, address);
            registers[Ip] = new Constant(address, null);
            if (Jumps(i))
            {
                NoteJump(finding, i, address, registers, stored, isInCall);
            }
            else if (i.Opcode == Opcode.Store && registers[i.B] is { } value)
            {
                stored.Add(value);
            }
            else if (i.Opcode is Opcode.MoveIf or Opcode.Load or Opcode.LoadImmediate or Opcode.Subtract)
            {
                registers[i.A] = ResultOf(i, finding, registers);
            }

            if (EndsRun(i))
            {
                // What follows a jump may be reached through a table, but only if it looks like code.
                if (finding.IsCall || LooksLikeCode(address))
                {
                    var onward = new Path(address, registers, isInCall || i.Opcode == Opcode.Exit);
                    (finding.IsCall ? _targets : _leftovers).Push(onward);
                }

                return;
            }
        }
    }

    // A jump is a call if the address after it is on the stack, or in a register that no branch has used.
    private void NoteJump(
        Finding finding, Instruction i, uint next, Constant?[] registers, List<Constant> stored, bool isInCall)
    {
        Constant? target = ResultOf(i, finding, registers);
        if (EndsRun(i) && target?.Value != next)
        {
            Constant? link = stored.Find(IsLink)
                ?? Array.Find(registers[1..], held => IsLink(held) && held!.Source is { LoadsCodeAddress: false });
            finding.IsCall = link is not null;
            finding.IsReturn = isInCall && link is null && target is null or { Value: 0, Source: null };
            isInCall |= finding.IsCall;
            link?.Source?.LoadsCodeAddress = true;
            registers = Array.ConvertAll(registers, constant => IsLink(constant) ? null : constant);
        }

        for (int guesses = 0; target is not null && guesses < MaxGuesses; target = target.Otherwise, guesses++)
        {
            // A register that is still zero has more likely been set on another path.
            if (target.Value < _code.Length && target is not { Value: 0, Source: null })
            {
                finding.Targets = [.. finding.Targets, target.Value];
                target.Source?.LoadsCodeAddress = true;
                _targets.Push(new Path(target.Value, [.. registers], isInCall));
            }
        }

        bool IsLink(Constant? constant) => constant?.Value == next;
    }

    private bool LooksLikeCode(uint address)
    {
        // A variable that holds a small number reads as a jump.
        if (address + sizeof(uint) <= _code.Length && ByteCode.Fetch(_code, address) <= byte.MaxValue)
        {
            return false;
        }

        for (; Instruction.At(_code, address) is { IsValid: true } i; address += i.Info.Length)
        {
            if (EndsRun(i) || At(address) is not null)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>What the scan makes of one instruction.</summary>
    internal sealed class Finding
    {
        /// <summary>Where it seems to jump; empty if it does not, or to no constant.</summary>
        public uint[] Targets { get; set; } = [];

        /// <summary>It jumps, and expects control back at the next instruction.</summary>
        public bool IsCall { get; set; }

        /// <summary>It lies in a function, always jumps, is no call, and its target is no constant.</summary>
        public bool IsReturn { get; set; }

        /// <summary>It is a <c>loadimm</c> whose number is jumped or returned to.</summary>
        public bool LoadsCodeAddress { get; set; }
    }

    /// <summary>
    /// A register's value, the <c>loadimm</c> that it came from, and what the register keeps if a move is skipped.
    /// </summary>
    private sealed record Constant(uint Value, Finding? Source, Constant? Otherwise = null);

    private sealed record Path(uint Start, Constant?[] Registers, bool IsInCall);
}
