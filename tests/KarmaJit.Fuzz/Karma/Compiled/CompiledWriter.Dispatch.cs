namespace KarmaJit.Fuzz.Karma.Compiled;

// An interpreter's loop: a switch on the next of a row of opcodes, through a table of addresses in data.
internal sealed partial class CompiledWriter
{
    /// <summary>At first only two of the cases run. Late rounds reach the others, or change the table.</summary>
    private void Dispatch()
    {
        if (!HasRoom)
        {
            Arithmetic();
            return;
        }

        (string next, string done) = (NewLabel(), NewLabel());
        string[] cases = [.. Enumerable.Range(0, Dice.Pick(3, 4, 6, 12)).Select(_ => NewLabel())];
        string table = Table(cases.Append(done).Select(label => "@" + label));
        int length = Dice.Between(3, 12);
        string code = Table([.. Enumerable.Range(0, length).Select(_ => $"{Dice.Below(2)}"), $"{cases.Length}"]);
        for (int i = Dice.Between(1, 2); i > 0; i--)
        {
            Rarely(() => ChangeEntry(code, length, $"lc r{_b} {Dice.Between(2, cases.Length - 1)}"));
        }

        if (Dice.OneIn(3))
        {
            Rarely(() => ChangeEntry(table, 2, $"la r{_b} {Dice.Pick(cases)}"));
        }

        bool isThreaded = cases.Length < 6 && Dice.OneIn(3);
        WithCounter(() =>
        {
            Emit($"la r{_counter} {code}");
            Place(next);
            Switch(table, cases.Length, done);
            for (int i = 0; i < cases.Length; i++)
            {
                Place(cases[i]);
                (i < 4 ? Body : (Action)Arithmetic)();
                if (isThreaded)
                {
                    Switch(table, cases.Length, done);
                }
                else if (!Dice.OneIn(6))
                {
                    Emit($"jmp {next}");
                }
            }

            Place(done);
        });
    }

    private void ChangeEntry(string table, int length, string load) =>
        Emit($"la r{_a} {table}", load, $"storer r{_b} r{_a} {Dice.Below(length)}");

    private void Switch(string table, int cases, string otherwise)
    {
        Emit($"loadr r{_a} r{_counter} 0", $"addi r{_counter} 1");
        if (Dice.OneIn(2))
        {
            Emit($"cmpi r{_a} {cases - 1}", $"jg {otherwise}");
        }

        Emit($"la r{_c} {table}");
        if (Dice.OneIn(2))
        {
            // By way of a byte address, as for any other array.
            Emit($"shli r{_a} 2", $"shli r{_c} 2", $"add r{_a} r{_c} 0", $"shri r{_a} 2");
        }
        else
        {
            Emit($"add r{_a} r{_c} 0");
        }

        if (Dice.OneIn(4))
        {
            Emit($"loadr r15 r{_a} 0");
        }
        else
        {
            Emit($"loadr r{_a} r{_a} 0");
            JumpTo(_a);
        }
    }
}
