namespace KarmaJit.Fuzz.Karma.Fragments;

// Whole numeric kernels. Passes for loop nests need a shape that fragments would seldom fall into.
internal sealed partial class FragmentWriter
{
    /// <summary>Sums of products of doubles, stored where a later sum may or may not read them.</summary>
    private void Reduction()
    {
        (string outer, string inner) = (NewLabel(), NewLabel());
        int origin = Dice.OneIn(8) ? LastCell - Dice.Between(20, 60) : Heap;
        int stride = Dice.Pick(2, 2, 4, 3, -2);
        Emit($"lc r8 {origin >> 1}");
        Emit("shli r8 1");
        for (int i = Dice.Between(1, 4); i > 0; i--)
        {
            Emit($"itod r0 r{Source()} {Dice.Between(1, 9)}");
            Emit($"storer2 r0 r8 {2 * Dice.Below(8)}");
        }

        Emit("lc r7 0");
        Place(outer);
        Emit(Dice.OneIn(6) ? "addi r0 0" : $"itod r0 r7 {Dice.Below(2)}");
        Emit($"mov r6 r8 {(stride < 0 ? 12 : 0)}");
        if (Dice.OneIn(2))
        {
            Emit("add r6 r7 0");
        }

        Emit($"lc r4 {Dice.Between(1, 5)}");
        Emit(Dice.OneIn(8) ? "add r4 r7 0" : "lc r5 0");
        Place(inner);
        Emit($"loadr2 r2 r6 {Dice.Below(2) * 2}");
        Emit($"{Dice.Pick("addd", "addd", "subd", "muld")} r0 r2 0");
        Emit($"addi r6 {stride}");
        Emit("subi r4 1");
        Emit("cmpi r4 0");
        Emit($"jne {inner}");
        Emit(Dice.OneIn(3) ? "mov r5 r8 0" : $"mov r5 r7 {Heap}");
        Emit($"storer{Dice.Pick("2", "2", "")} r0 r5 {Dice.Pick(Dice.Between(-3, 24), 100)}");
        Emit($"addi r7 {Dice.Pick(1, 2, 2)}");
        Emit($"cmpi r7 {Dice.Between(2, 10)}");
        Emit($"jl {outer}");
    }

    /// <summary>Modular products by a divisor that the loop does not change.</summary>
    private void ModularLoop()
    {
        string top = NewLabel();
        Emit($"mov r2 r{Source()} 0");
        Emit($"{Dice.Pick("ori", "xori", "addi")} r2 {Dice.Pick(1, -1, -524288, 524287, Immediate())}");
        Emit($"lc r3 {Dice.Between(1, 6)}");
        Place(top);
        Emit(Dice.Pick("lc r1 0", "mov r1 r2 -1", "mul r0 r2 -1", "mul r0 r3 0"));
        Emit("div r0 r2 0");
        Emit(Dice.Pick("xor r0 r1 0", "mov r0 r1 -1", "not r0 0", "sub r0 r3 0"));
        Emit("subi r3 1");
        Emit("cmpi r3 0");
        Emit($"jne {top}");
    }
}
