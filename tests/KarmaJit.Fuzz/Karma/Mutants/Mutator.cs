using System.Globalization;
using KarmaJit.Fuzz.Generating;
using KarmaJit.Machines.Karma;
using KarmaJit.Runtime.Machines.Karma;

namespace KarmaJit.Fuzz.Karma.Mutants;

/// <summary>
/// Makes a few small changes to a program. A pass that fires on the original mostly still does, or only just must not.
/// The source has each label of the code on a line of its own, and a mutant always assembles.
/// </summary>
internal sealed partial class Mutator
{
    private static readonly string[] Conditions = ["jeq", "jne", "jl", "jle", "jg", "jge"];

    private static readonly string[][] Families =
    [
        [.. Conditions, "jmp"],
        ["add", "sub", "and", "or", "xor", "mul", "div", "shl", "shr", "mov", "cmp"],
        ["addi", "subi", "andi", "ori", "xori", "muli", "divi", "shli", "shri", "lc", "cmpi", "not"],
        ["addd", "subd", "muld", "divd", "cmpd", "itod", "dtoi"],
        ["load", "load2", "store", "store2"],
        ["loadr", "loadr2", "storer", "storer2"],
        ["push", "pop"],
    ];

    private readonly Dice _dice;
    private readonly Dialect _dialect;
    private readonly List<Line> _lines;
    private readonly Line[] _sites;
    private readonly int[] _registers;
    private int _labels;

    /// <param name="dice">The random choices.</param>
    /// <param name="dialect">The program's dialect.</param>
    /// <param name="source">The program, whose last line names its entry.</param>
    /// <param name="ran">The addresses that are worth changing, or null for all.</param>
    public Mutator(Dice dice, Dialect dialect, string[] source, HashSet<uint>? ran = null)
    {
        (_dice, _dialect) = (dice, dialect);
        _lines = [.. source.Select(text => new Line(text))];
        Line[] code = [.. _lines.Where(line => line.Info is not null || line.Words[0] == Syntax.CodeWord)];
        _sites = [.. code.Where((line, address) => line.Info is not null && ran?.Contains((uint)address) != false)];
        _registers = [.. _sites.SelectMany(line => line.Registers).Append(0).Distinct()];
    }

    public string[] Lines => [.. _lines.Select(line => line.ToString())];

    /// <summary>Makes one change, or several.</summary>
    /// <param name="donor">Another program, from which instructions may be borrowed.</param>
    public void Mutate(string[] donor)
    {
        for (int i = _sites.Length == 0 ? 0 : _dice.Pick(1, 1, 2, 2, 3, 5); i > 0; i--)
        {
            _dice.Pick<Action<Line>>(
                ChangeNumber, ChangeNumber, ChangeNumber, ChangeRegister, ChangeRegister, ChangeOperation,
                _ => ChangeOperation(SiteWhere(line => line.IsJump)),
                _ => ChangeTarget(SiteWhere(line => line.IsJump)),
                site => site.Words = Listing.Filler.Split(' '),
                site => InsertBefore(Site(), site.ToString().Trim()),
                SwapWithNext, JumpIntoLoop, JumpIntoLoop, MakeConditional, MakeLoop,
                site => Borrow(site, donor))(Site());
        }
    }

    /// <summary>Lowers every large number that the program compares with, so that its loops end sooner.</summary>
    public void LowerBounds(int large)
    {
        foreach (Line line in _sites.Where(line => line.Words[0] == "cmpi" && line.Number >= large))
        {
            // An even bound still ends a walk over doubles that tests for equality.
            line.Number = 2 * _dice.Between(2, 12);
        }
    }

    private Line Site() => _dice.Pick(_sites);

    private Line SiteWhere(Predicate<Line> suits) =>
        Array.FindAll(_sites, suits) is { Length: > 0 } found ? _dice.Pick(found) : Site();

    private void ChangeNumber(Line site)
    {
        if (site.Number is not { } number || site.Words[0] == "syscall")
        {
            ChangeRegister(site);
            return;
        }

        int limit = site.Info!.Format == Format.RR ? short.MaxValue : Writer.MaxImmediate;
        int changed = _dice.Pick(
            number + 1, number - 1, number + _dice.Between(-8, 8), -number, number * 2, number / 2,
            Site().Number ?? 0, _dice.Pick(0, 1, -1, 31, 32, limit, ~limit));
        site.Number = site.Info.Format is Format.RR or Format.RI
            ? Math.Clamp(changed, ~limit, limit)
            : changed & Writer.LastCell;
    }

    private void ChangeRegister(Line site)
    {
        if (site.Registers.Count() is > 0 and int count)
        {
            int register = _dice.OneIn(10) ? _dice.Below(KarmaMachine.Registers) : _dice.Pick(_registers);
            site.Words[1 + _dice.Below(count)] = $"r{register}";
        }
    }

    private void ChangeOperation(Line site)
    {
        if (Array.Find(Families, family => family.Contains(site.Words[0])) is { } family)
        {
            site.Words[0] = _dice.Pick(family);
        }
    }

    private void SwapWithNext(Line site)
    {
        if (_lines[_lines.IndexOf(site) + 1] is { Info: not null } next)
        {
            (site.Words, next.Words) = (next.Words, site.Words);
        }
    }

    private void Borrow(Line site, string[] donor) => InsertBefore(site,
    [
        .. donor.Skip(_dice.Below(donor.Length)).Take(_dice.Between(1, 6))
            .Where(text => new Line(text) is { Info.Format: Format.RR or Format.RI } line
                && line.Words[0] != "syscall" && _dialect.CodeOf(line.Info.Opcode) >= 0)
            .Select(text => text.Trim()),
    ]);

    private void InsertBefore(Line site, params string[] instructions) =>
        _lines.InsertRange(_lines.IndexOf(site), instructions.Select(text => new Line(Listing.Indent + text)));

    /// <summary>One line of source. Only an instruction is ever taken apart.</summary>
    private sealed class Line(string text)
    {
        public string[] Words { get; set; } = text.Trim().Split(' ');

        public InstructionInfo? Info => Syntax.InstructionNamed(Words[0]);

        public string? Label => Words is [[.. var name, ':']] ? name : null;

        public bool IsJump => Info?.Opcode is >= Opcode.Jmp and <= Opcode.Jg;

        public IEnumerable<int> Registers => Words[1..(Info?.Format switch
        {
            Format.RR => 3,
            Format.RI or Format.RM => 2,
            _ => 1,
        })].Select(word => Syntax.RegisterNamed(word));

        /// <summary>The last operand, unless it is a label.</summary>
        public int? Number
        {
            get => Words[^1] is ['0', 'x', .. var digits] ? Convert.ToInt32(digits, 16)
                : int.TryParse(Words[^1], CultureInfo.InvariantCulture, out int number) ? number
                : null;
            set => Words[^1] = $"{value}";
        }

        public override string ToString() => Info is null ? text : Listing.Indent + string.Join(' ', Words);
    }
}
