using KarmaJit.Fuzz.Generating;

namespace KarmaJit.Fuzz.Lab;

/// <summary>
/// Writes one lab program in the course's idioms, which it now and then breaks. r1 is 1, r2 the stack pointer, r3
/// scratch, r4 and r5 are 4 and -4, r6 to r8 count loops, r9 to r14 hold values and r15 is 0.
/// </summary>
internal sealed class LabWriter(Dice dice)
{
    private const int Functions = 3;

    // Even if all are of the longest kind, they leave room for the heap.
    private const int MaxStatements = 40;
    private const int Heap = 3600;

    private readonly List<string> _lines = [];
    private readonly List<string> _patchSites = [];
    private int _labels;
    private int _statements;
    private int _function;

    // Most such choices end in a fault, so they are rare enough for loops to get hot first.
    private bool IsWild => dice.OneIn(120);

    private string Value => $"r{(IsWild ? dice.Below(16) : dice.Between(9, 14))}";

    private string Source => dice.OneIn(4) ? $"r{dice.Below(16)}" : Value;

    public string[] Write()
    {
        _patchSites.AddRange(Enumerable.Range(0, dice.Below(3)).Select(site => $"site{site}"));
        int[] owners = [.. _patchSites.Select(_ => dice.Below(Functions + 1))];
        Add("loadimm r1 <- #1", "loadimm r2 <- #4096", "loadimm r4 <- #4", "loadimm r5 <- #-4");
        for (; _function <= Functions; _function++)
        {
            Add($"f{_function}:");
            Loop(_function == 0 ? 6 : 8, () =>
            {
                Block();
                foreach (string site in _patchSites.Where((_, index) => owners[index] == _function))
                {
                    Add(site + ":", $"loadimm {Value} <- #{dice.Below(100)}");
                }

                Block();
            });
            Return();
            Add($"variable{_function}:", $"[{dice.Below(256)}, 0, 0, 0, {dice.Below(9)}, 0, 0, 0]");
        }

        return [.. _lines];
    }

    private void Add(params ReadOnlySpan<string> lines) => _lines.AddRange(lines);

    private string NewLabel() => $"l{_labels++}";

    private void Block()
    {
        for (int count = dice.Between(1, 5); count > 0 && _statements++ < MaxStatements; count--)
        {
            dice.Pick<Action>(
                Arithmetic, Arithmetic, Arithmetic, Access, Access, Output, Skip, ComputedJump,
                Call, Patch, RunFromHeap, InnerLoop)();
        }
    }

    private void Arithmetic() => Add(dice.Below(3) switch
    {
        _ when IsWild => $"[{dice.Below(10)}, {dice.Below(18)}, {dice.Below(18)}, {dice.Below(18)}]",
        0 => $"loadimm {Value} <- #{dice.Pick(0, 1, -1, short.MinValue, (short)dice.Word())}",
        1 => $"sub {Value} <- {Source} - {Source}",
        _ => $"move {Value} <- {Source} if {Source} != 0",
    });

    private void Output() => Add($"{dice.Pick("out", "out_number")} {Source}");

    private void Access()
    {
        string address = IsWild ? $"{dice.Pick(-1, -4, 0, 4092, 4093, 4096, dice.Below(300))}"
            : dice.OneIn(2) ? $"variable{dice.Below(Functions + 1)}"
            : $"{Heap + dice.Below(8)}";
        Add($"loadimm r3 <- #{address}");
        if (dice.OneIn(3))
        {
            // Hides the address from the compiler: it is on the heap unless a value is zero.
            Add($"loadimm r13 <- #{Heap + dice.Below(8)}", $"move r3 <- r13 if {Source} != 0");
        }

        string pointer = IsWild ? Source : "r3";
        Add(dice.OneIn(2) ? $"load {Value} <- [{pointer}]" : $"store [{pointer}] <- {Source}");
    }

    private void Skip()
    {
        string after = NewLabel();
        Add($"loadimm r3 <- #{after}", $"move r0 <- r3 if {dice.Pick(Source, Source, "r3", "r0")} != 0");
        Block();
        Add(after + ":");
    }

    private void ComputedJump()
    {
        if (dice.OneIn(3))
        {
            Add("loadimm r3 <- #0", $"move r3 <- r5 if {Source} != 0");
            Add("sub r0 <- r0 - r3", $"sub {Value} <- {Source} - r1");
            return;
        }

        (string first, string second) = (NewLabel(), NewLabel());
        Add($"loadimm r3 <- #{first}", $"loadimm r13 <- #{second}", $"move r3 <- r13 if {Source} != 0");
        Add(dice.Pick("sub r0 <- r3 - r15", "move r0 <- r3 if r1 != 0"), first + ":");
        Block();
        Add(second + ":");
    }

    private void InnerLoop() => Loop(7, Arithmetic);

    private void Loop(int counter, Action body)
    {
        string top = NewLabel();
        Add("sub r2 <- r2 - r4", $"store [r2] <- r{counter}");
        Add($"loadimm r{counter} <- #{dice.Between(1, counter == 6 ? 60 : 4)}", top + ":");
        body();
        Add($"sub r{counter} <- r{counter} - r1", $"loadimm r3 <- #{top}", $"move r0 <- r3 if r{counter} != 0");
        Add($"load r{counter} <- [r2]", "sub r2 <- r2 - r5");
    }

    private void Call()
    {
        if (_function < Functions || IsWild)
        {
            CallTo($"f{dice.Between(Math.Min(_function + 1, Functions), Functions)}");
        }
    }

    // One call in six returns to another place than the next instruction.
    private void CallTo(string target)
    {
        string back = NewLabel();
        Add($"loadimm r3 <- #{back}", "sub r2 <- r2 - r4", "store [r2] <- r3", $"loadimm r0 <- #{target}");
        if (dice.OneIn(6))
        {
            Output();
        }

        Add(back + ":");
    }

    private void Return()
    {
        if (_function == 0)
        {
            Add("exit");
        }
        else if (dice.OneIn(2))
        {
            Add("sub r3 <- r2 - r15", "sub r2 <- r2 - r5", "load r0 <- [r3]");
        }
        else
        {
            Add("load r3 <- [r2]", "sub r2 <- r2 - r5", $"move r0 <- r3 if {dice.Pick("r1", "r3")} != 0");
        }
    }

    // Changes the immediate of a loadimm, its register, or, to a sub and back, its opcode; or stores it as it is.
    private void Patch()
    {
        if (_patchSites.Count == 0)
        {
            return;
        }

        Add($"loadimm r3 <- #{dice.Pick([.. _patchSites])}");
        if (dice.OneIn(4))
        {
            Add("load r13 <- [r3]");
        }
        else
        {
            LoadWord("r13", $"[{dice.Between(4, 5)}, {dice.Between(9, 14)}, {dice.Below(16)}, {dice.Below(16)}]");
        }

        Add("store [r3] <- r13");
    }

    // Copies an instruction and a return to where the image has nothing, and calls them.
    private void RunFromHeap()
    {
        int address = Heap + 16 + dice.Below(3);
        string load = $"[4, {dice.Between(9, 14)}, {dice.Below(256)}, 0]";
        foreach ((int offset, string word) in new[] { (0, load), (4, "[3, 0, 2, 0]") })
        {
            LoadWord("r13", word);
            Add($"loadimm r3 <- #{address + offset}", "store [r3] <- r13");
        }

        CallTo($"{address}");
        Add("sub r2 <- r2 - r5");
    }

    private void LoadWord(string register, string bytes)
    {
        string word = NewLabel();
        Add($"loadimm {register} <- #{word}", $"load {register} <- [{register}]");
        Add("sub r0 <- r0 - r5", word + ":", bytes);
    }
}
