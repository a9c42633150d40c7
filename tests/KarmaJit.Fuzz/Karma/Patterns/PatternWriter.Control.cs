namespace KarmaJit.Fuzz.Karma.Patterns;

// Chains of tests, tables, and cycles that are compiled but never entered.
internal sealed partial class PatternWriter
{
    /// <summary>
    /// A few tests of the same two values, which jump among each other and to arms that leave a mark.
    /// </summary>
    private void Comparisons()
    {
        (int a, int b) = (Unknown, Unknown);
        string done = NewLabel();
        string[] places = NewLabels(Dice.Between(2, 5));
        string[] arms = NewLabels(2);
        Emit("lc r7 0");
        if (Dice.OneIn(3))
        {
            Emit($"mov r0 r{a} 0");
            Truth(0, b);
            Emit(Dice.Pick("not r0 0", "xori r0 1", "subi r0 1"), "cmpi r0 0", $"{AnyCondition()} {Dice.Pick(arms)}");
        }

        foreach ((int index, string place) in places.Index())
        {
            Place(place);
            string test =
                Dice.Pick($"cmp r{a} r{b} 0", $"cmp r{a} r{b} 0", $"cmp r{b} r{a} 0", $"cmpi r{a} {SmallConstant()}");
            Emit(test, $"{AnyCondition()} {Dice.Pick([.. arms, .. places[(index + 1)..]])}");
        }

        foreach (string arm in arms)
        {
            Place(arm);
            Emit($"shli r{Result} 2", $"addi r{Result} {Dice.Between(1, 3)}", $"store r{Result} {Heap}");
            Emit("addi r7 1", "cmpi r7 3", $"jge {done}", $"jmp {Dice.Pick(done, Dice.Pick(places))}");
        }

        Place(done);
    }

    /// <summary>Whether a value is one of most of the numbers in a range about as wide as a machine word.</summary>
    private void Equalities()
    {
        (string found, string done) = (NewLabel(), NewLabel());
        (int first, int width) = (Dice.Pick(0, 0, 1, 100, -32), Dice.Pick(8, 32, 33, 63, 64, 64, 65));
        LoadUnknown(0, (uint)(first + Dice.Between(-1, width)));
        int gapsBelow = Dice.Pick(width / 2, width);
        foreach (int i in Enumerable.Range(0, width).Where(i => i == 0 || i >= gapsBelow || !Dice.OneIn(4)))
        {
            Emit($"cmpi r0 {first + i}", $"jeq {found}");
        }

        Emit($"addi r{Result} 1", "cmpi r1 0", $"store r{Result} {Heap}", $"jmp {done}");
        Place(found);
        Emit($"addi r{Result} 2", "cmpi r1 0", $"store r{Result} {Heap + 1}");
        Place(done);
    }

    /// <summary>A table of jumps to very few places.</summary>
    private void Table()
    {
        string[] arms = NewLabels(Dice.Between(2, 3));
        (string done, int size) = (NewLabel(), Dice.Pick(6, 32, 63, 64, 64, 65));
        LoadUnknown(0, (uint)Dice.Below(size));
        JumpThrough([.. Enumerable.Range(0, size).Select(i => i >= size / 2 ? arms[0] : Dice.Pick(arms))], index: 0);
        foreach ((int index, string arm) in arms.Index())
        {
            Place(arm);
            Emit($"addi r{Result} {index + 1}", $"jmp {done}");
        }

        Place(done);
    }

    /// <summary>
    /// Blocks that do next to nothing but go to each other, behind a test that the guest never passes.
    /// </summary>
    private void UnenteredCycles()
    {
        string done = NewLabel();
        string[] blocks = NewLabels(Dice.Between(2, 5));
        int tested = Unknown;
        LoadUnknown(Zero, 0);
        Emit($"cmpi r{Zero} 0", $"jeq {done}");
        foreach (string block in blocks)
        {
            Place(block);
            string target = Dice.Pick(blocks);
            switch (Dice.Below(8))
            {
                case 0 or 1:
                    Emit($"jmp {target}");
                    break;
                case 2:
                    Emit($"lc r{tested} {Dice.Below(9)}");
                    break;
                case 3:
                    Emit($"loadr r0 r{tested} 0", "lc r0 0");
                    break;
                case 4:
                    JumpThrough(
                        [done, .. Enumerable.Range(0, Dice.Between(2, 8)).Select(_ => Dice.Pick(blocks))], tested);
                    break;
                default:
                    Emit($"cmpi r{tested} {Dice.Below(9)}", $"{Dice.Pick("jeq", "jne")} {Dice.Pick(target, done)}");
                    break;
            }
        }

        Emit($"jmp {Dice.Pick(blocks)}");
        Place(done);
    }

    private void JumpThrough(string[] targets, int index)
    {
        string table = NewLabel();
        LoadAddress(1, table);
        Emit($"add r1 r{index} 0", "mov r15 r1 0");
        Place(table);
        Emit([.. targets.Select(target => $"jmp {target}")]);
    }

    private string[] NewLabels(int count) => [.. Enumerable.Range(0, count).Select(_ => NewLabel())];
}
