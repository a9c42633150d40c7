using KarmaJit.Machines.Karma;
using KarmaJit.Runtime.Machines.Karma;

namespace KarmaJit.Fuzz.Karma.Mutants;

// Changes to where a program goes.
internal sealed partial class Mutator
{
    // Counters of added loops live here, away from the data of the programs that come with the project.
    private const int CounterCell = 3000;

    /// <summary>
    /// Runs the program several times over, each time with other values in its registers and some in memory. A pass's
    /// test would otherwise run once, on zeros.
    /// </summary>
    public void Repeat()
    {
        if (_lines[^1].Words is not [Syntax.End, var entry])
        {
            return;
        }

        (string start, string fill, string again, string more) = (NewLabel(), NewLabel(), NewLabel(), NewLabel());
        foreach (Line line in _sites.Where(line => line.Words is ["halt", ..] or ["syscall", _, "0"] or [_, "r15", ..]))
        {
            line.Words = line.Words[1] == "r15" && _dice.OneIn(2) ? line.Words : ["jmp", again];
        }

        List<string> added = [again + ":"];
        Add($"store r0 {CounterCell + 1}", $"load r0 {CounterCell}", "addi r0 1", $"store r0 {CounterCell}");
        Add($"cmpi r0 {_dice.Pick(2, 12, 40)}", $"jl {more}", "syscall r0 0");
        added.AddRange([start + ":", Listing.Indent + "lc r2 0", fill + ":"]);
        Add(_dice.Pick("itod r0 r2 1", "mov r0 r2 4098"), $"storer2 r0 r2 {Writer.Heap}", "addi r2 2", "cmpi r2 64");
        Add($"jl {fill}");
        added.Add(more + ":");
        foreach (int register in _registers.Where(register => register < KarmaMachine.FramePointer))
        {
            int origin = _dice.Pick(0, 0, 0, 0, Writer.Heap, Writer.Heap, Writer.Heap + 20, 100, -20);
            Add($"load r{register} {CounterCell}", $"andi r{register} {_dice.Pick(0, 1, 7, 63)}");
            Add($"addi r{register} {origin + _dice.Below(12)}");
            if (origin < 0 && _dice.OneIn(2))
            {
                // Twice the largest immediate brings it to the end of memory.
                Add($"subi r{register} {~Writer.MaxImmediate}", $"subi r{register} {~Writer.MaxImmediate}");
            }
        }

        Add($"jmp {entry}");
        _lines.RemoveAt(_lines.Count - 1);
        _lines.AddRange(added.Append($"{Syntax.End} {start}").Select(text => new Line(text)));

        void Add(params string[] instructions) => added.AddRange(instructions.Select(text => Listing.Indent + text));
    }

    private void ChangeTarget(Line site)
    {
        if (site.IsJump)
        {
            site.Words[1] = LabelOf(_dice.OneIn(2) ? Site() : After(site, _dice.Between(1, 6)));
        }
    }

    /// <summary>Adds a branch into the middle of a loop: from just before its top, or from anywhere.</summary>
    private void JumpIntoLoop(Line site)
    {
        Line bottom = SiteWhere(line => line.IsJump);
        int end = _lines.IndexOf(bottom);
        int top = _lines.FindIndex(line => line.Label == bottom.Words[^1]);
        if (top < 1 || top > end || _lines[_dice.Between(top, end)] is not { Info: not null } middle)
        {
            InsertBefore(site, Branch(LabelOf(Site())));
            return;
        }

        Line from = _dice.OneIn(4) ? site : _lines[top];
        InsertBefore(from, Branch(LabelOf(middle)));
    }

    private void MakeConditional(Line site) => InsertBefore(site, Branch(LabelOf(After(site, _dice.Between(1, 4)))));

    /// <summary>Repeats a few instructions, and perhaps enters the new loop in its middle.</summary>
    private void MakeLoop(Line site)
    {
        int[] free = [.. Enumerable.Range(0, KarmaMachine.FramePointer).Except(_registers)];
        int counter = _dice.Pick(free.Length > 0 ? free : _registers);
        Line next = After(site, _dice.Between(1, 6));
        InsertBefore(site, $"lc r{counter} {_dice.Between(2, 5)}");
        if (_dice.OneIn(2))
        {
            InsertBefore(site, Branch(LabelOf(After(site, 1))));
        }

        InsertBefore(next, $"subi r{counter} 1", $"cmpi r{counter} 5", $"jl {LabelOf(site)}");
    }

    private string[] Branch(string target) =>
    [
        $"cmpi r{_dice.Pick(_registers)} {_dice.Pick(0, 1, 3, 8, Writer.Heap)}",
        $"{_dice.Pick(Conditions)} {target}",
    ];

    /// <summary>The instruction so many further on, or the last one.</summary>
    private Line After(Line site, int count) =>
        _lines.Skip(_lines.IndexOf(site)).Where(line => line.Info is not null).Take(count + 1).Last();

    private string LabelOf(Line site)
    {
        int index = _lines.IndexOf(site);
        if (index > 0 && _lines[index - 1].Label is { } label)
        {
            return label;
        }

        _lines.Insert(index, new Line(NewLabel() + ":"));
        return _lines[index].Label!;
    }

    private string NewLabel() => $"mutant.{_labels++}";
}
