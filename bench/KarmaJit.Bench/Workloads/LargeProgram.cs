using System.Text;

namespace KarmaJit.Bench.Workloads;

/// <summary>
/// Writes framed programs of any size around one fixed loop. Groups of small functions call each other and the loop's
/// own functions, and each group has a loop that crosses them. A program reads the rounds of the fixed loop, then those
/// of every other loop, and prints a checksum for each.
/// </summary>
internal sealed class LargeProgram
{
    private const int Seed = 239;
    private const int FunctionsInGroup = 8;

    // Past the code of the largest program.
    private const int Table = 0x80000 - 512;

    private readonly Random _random = new(Seed);
    private readonly List<string> _pieces = [];
    private readonly StringBuilder _text = new();
    private int _size;

    /// <summary>A program of about so many instructions; with 0, the fixed loop alone.</summary>
    public static string Of(int instructions) => new LargeProgram().Write(instructions);

    private string Write(int instructions)
    {
        int groups = 0;
        do
        {
            Group(groups++);
        }
        while (_size + (2 * groups) < instructions);

        // Scattered, so that no loop's functions are neighbours.
        string[] pieces = [.. _pieces];
        _random.Shuffle(pieces);
        _text.AppendJoin("", pieces).Append("main:\n");
        Emit("syscall r12 100", "syscall r11 100");
        for (int group = 1; group < groups; group++)
        {
            Emit("prc 0", $"calli loop{group}");
        }

        Emit("syscall r9 102", "lc r0 10", "syscall r0 105", "lc r9 0", "mov r11 r12 0", "prc 0", "calli loop0");
        Emit("syscall r9 102", "lc r0 10", "syscall r0 105", "lc r0 0", "syscall r0 0");
        return _text.Append("end main\n").ToString();
    }

    private void Group(int group)
    {
        const int Leaves = FunctionsInGroup / 2;
        for (int i = 0; i < FunctionsInGroup; i++)
        {
            Function($"f{group}_{i}", i < Leaves ? null : $"f{(_random.Next(8) == 0 ? 0 : group)}_{i - Leaves}");
        }

        Label($"loop{group}");
        Emit("mov r10 r11 0");
        Label($"loop{group}.round");
        for (int i = Leaves; i < FunctionsInGroup; i++)
        {
            Emit("prc 0", $"push r10 {i}", $"calli f{group}_{i}", "add r9 r0 0");
        }

        Emit("subi r10 1", "cmpi r10 0", $"jne loop{group}.round", "ret 0");
        EndPiece();
    }

    private void Function(string name, string? callee)
    {
        Label(name);
        Emit("loadr r0 r13 3");
        for (int step = 0; step < 3; step++)
        {
            if (step == 1 && callee is not null)
            {
                Emit("push r0 0", "prc 0", "push r0 1", $"calli {callee}", "pop r2 0", "xor r0 r2 0");
                continue;
            }

            switch (_random.Next(4))
            {
                case 0:
                    Emit($"muli r0 {_random.Next(1000) | 1}", $"addi r0 {_random.Next(1000)}");
                    break;
                case 1:
                    Emit("mov r2 r0 0", $"shri r2 {_random.Next(1, 16)}", "xor r0 r2 0");
                    break;
                case 2:
                    Emit("mov r2 r0 0", "andi r2 255", $"addi r2 {Table}");
                    Emit("loadr r3 r2 0", "add r0 r3 0", "storer r0 r2 0");
                    break;
                default:
                    Emit($"cmpi r0 {_random.Next(1000)}", $"jg {name}.{step}", $"addi r0 {_random.Next(1000)}");
                    Label($"{name}.{step}");
                    break;
            }
        }

        Emit("ret 0");
        EndPiece();
    }

    private void Label(string name) => _text.Append(name).Append(":\n");

    private void Emit(params string[] instructions)
    {
        Array.ForEach(instructions, instruction => _text.Append("    ").Append(instruction).Append('\n'));
        _size += instructions.Length;
    }

    private void EndPiece()
    {
        _pieces.Add(_text.ToString());
        _text.Clear();
    }
}
