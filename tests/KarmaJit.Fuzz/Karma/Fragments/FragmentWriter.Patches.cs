namespace KarmaJit.Fuzz.Karma.Fragments;

// Fragments that write code.
internal sealed partial class FragmentWriter
{
    /// <summary>An instruction and, before or after it, the code that changes it.</summary>
    private void Patch()
    {
        string victim = NewLabel();
        string next = NewLabel();
        (string instruction, int[] bits) = Dice.Pick<(string, int[])>(
            ($"{Dice.Pick("addi", "lc", "xori", "muli", "cmpi")} r{Register()} {Immediate()}", [0, 4, 19, 20]),
            ($"{Dice.Pick("add", "sub", "mov", "cmp")} r{Register()} r{Source()} {Modifier()}", [0, 15, 16, 20, 24]),
            ($"{Dice.Pick("shli", "shri")} r{Register()} {Dice.Below(32)}", [0, 3, 4]),
            ($"{AccessName()} r{Register()} {Heap}", [0, 1, 12, 24]),
            ($"{Dice.Pick("jmp", "jne", "jl")} {next}", [0, 24, 25]),
            ($"addi r{Register()} 1", [24, 25, 26, 31]));
        int bit = Dice.Pick<int>(bits);
        Action[] parts =
        [
            () =>
            {
                Place(victim);
                Emit(instruction);
                Arithmetic();
                Place(next);
                Arithmetic();
            },
            Dice.OneIn(4) ? () => Sometimes(() => FlipBits(victim, bit)) : () => FlipBits(victim, bit),
        ];
        int first = Dice.Below(2);
        parts[first]();
        if (Dice.OneIn(3))
        {
            Body();
        }

        parts[1 - first]();
        if (Dice.OneIn(8))
        {
            FlipBits(Dice.Pick([.. Listing.Placed]), 0);
        }
    }

    private void FlipBits(string label, int bit)
    {
        int word = Register();
        int other = Masked(Dice.Pick(0, 1, 1, 1, 3), RegisterBeside(word));
        Emit($"shli r{other} {bit}");
        string width = Dice.OneIn(5) ? "2" : "";
        Emit($"load{width} r{word} {label}");
        Emit($"xor r{word} r{other} 0");
        if (Dice.OneIn(2))
        {
            Emit($"store{width} r{word} {label}");
            return;
        }

        LoadAddress(other, label);
        if (Dice.OneIn(2))
        {
            // An address that has been through memory is no constant to the translator.
            Emit($"store r{other} {Heap + 9}");
            Body();
            Emit($"load r{other} {Heap + 9}");
        }

        Emit($"storer{width} r{word} r{other} 0");
    }

    /// <summary>A counter kept in a cell between instructions, which is never executed.</summary>
    private void VariableInCode()
    {
        string variable = NewLabel();
        string after = NewLabel();
        int value = Register();
        Emit($"jmp {after}");
        Place(variable);
        Emit("halt r0 0");
        Place(after);
        Emit($"load r{value} {variable}");
        Emit($"add r{value} r{Source()} 1");
        Emit($"store r{value} {variable}");
    }

    /// <summary>
    /// Copies an instruction and a jump back to somewhere outside the code, perhaps changed, and runs them there.
    /// </summary>
    private void CodeOnHeap()
    {
        string original = NewLabel();
        string back = NewLabel();
        int copy = Dice.Pick(Heap + 16, Heap + 16, Heap + 2, LastCell - 40);
        int pair = Register();
        Emit($"load2 r{pair} {original}");
        if (Dice.OneIn(2))
        {
            Emit($"xor r{pair} r{Masked(Dice.Pick(1, 32), RegisterBeside(pair))} 0");
        }

        Emit($"store2 r{pair} {copy}");
        if (Dice.OneIn(2))
        {
            Emit($"jmp {copy}");
        }
        else
        {
            LoadWord(pair, copy);
            Emit($"mov r15 r{pair} 0");
        }

        Place(original);
        if (Dice.OneIn(5))
        {
            Emit($"{AccessName()} r{Register()} {copy + Dice.Below(3)}");
        }
        else
        {
            Arithmetic();
        }

        Emit($"jmp {back}");
        Place(back);
    }
}
