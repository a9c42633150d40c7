using KarmaJit.Runtime.Lab;

namespace KarmaJit.Lab;

/// <summary>
/// Finds an image's code and guesses where its jumps go, by following constants through registers along the first path
/// that reaches each instruction. A listing gets its labels from it, and compiled code its loops; neither relies on a guess.
/// </summary>
internal sealed class CodeScan
{
    private const int Ip = LabMachine.InstructionPointer;

    private readonly byte[] _code;
    private readonly Finding?[] _findings;
    private readonly Stack<Path> _targets = new();
    private readonly Stack<Path> _leftovers = new();

    public CodeScan(byte[] code)
    {
        _code = code;
        _findings = new Finding?[code.Length];
        _targets.Push(new Path(0, new Constant?[LabMachine.Registers]));
        while (_targets.TryPop(out Path? path) || _leftovers.TryPop(out path))
        {
            Follow(path.Start, path.Registers);
        }
    }

    /// <summary>What was found about the instruction at an address, or null if none seems to start there.</summary>
    public Finding? At(uint address) => address < _findings.Length ? _findings[address] : null;

    /// <summary>Whether an instruction may write r0.</summary>
    public static bool Jumps(Instruction i) => i.A == Ip && i.Opcode is Opcode.MoveIf or Opcode.Load or Opcode.LoadImmediate or Opcode.Subtract;

    /// <summary>Whether a <c>move</c> can be skipped. r0 is never zero when read, and nobody jumps to zero if it is not zero.</summary>
    public static bool IsConditional(Instruction i) => i.Opcode == Opcode.MoveIf && i.C != Ip && i.C != i.B;

    private static bool EndsRun(Instruction i) => i.Opcode == Opcode.Exit || (Jumps(i) && !IsConditional(i));

    private static Constant? ResultOf(Instruction i, Finding finding, Constant?[] registers) => i.Opcode switch
    {
        Opcode.LoadImmediate => new Constant(i.Immediate, finding),
        Opcode.MoveIf => registers[i.B],
        Opcode.Subtract when registers[i.B] is { } left && registers[i.C] is { } right => new Constant(left.Value - right.Value, right.Value == 0 ? left.Source : null),
        Opcode.Subtract when i.B == i.C => new Constant(0, null),
        _ => null,
    };

    private void Follow(uint address, Constant?[] registers)
    {
        var stored = new List<Constant>();
        while (At(address) is null && Instruction.At(_code, address) is { IsValid: true } i)
        {
            Finding finding = _findings[address] = new Finding();
            address += i.Info.Length;
            registers[Ip] = new Constant(address, null);
            if (Jumps(i))
            {
                NoteJump(finding, i, address, registers, stored);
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
                    (finding.IsCall ? _targets : _leftovers).Push(new Path(address, registers));
                }

                return;
            }
        }
    }

    // A jump is a call if the address after it has been put on the stack or left in a register.
    private void NoteJump(Finding finding, Instruction i, uint next, Constant?[] registers, List<Constant> stored)
    {
        Constant? target = ResultOf(i, finding, registers);
        if (EndsRun(i) && target?.Value != next)
        {
            Constant? link = stored.Find(IsLink) ?? Array.Find(registers[1..], IsLink);
            finding.IsCall = link is not null;
            finding.IsReturn = link is null && target is null;
            link?.Source?.LoadsCodeAddress = true;
            registers = Array.ConvertAll(registers, constant => IsLink(constant) ? null : constant);
        }

        if (target?.Value < _code.Length)
        {
            finding.Target = target.Value;
            target.Source?.LoadsCodeAddress = true;
            _targets.Push(new Path(target.Value, [.. registers]));
        }

        bool IsLink(Constant? constant) => constant?.Value == next;
    }

    private bool LooksLikeCode(uint address)
    {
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
        /// <summary>Where it jumps, if it does and that seems to be constant.</summary>
        public uint? Target { get; set; }

        /// <summary>It jumps, and expects control back at the next instruction.</summary>
        public bool IsCall { get; set; }

        /// <summary>It always jumps, and is no call, and its target is no constant.</summary>
        public bool IsReturn { get; set; }

        /// <summary>It is a <c>loadimm</c> whose number is jumped or returned to.</summary>
        public bool LoadsCodeAddress { get; set; }
    }

    private sealed record Constant(uint Value, Finding? Source);

    private sealed record Path(uint Start, Constant?[] Registers);
}
