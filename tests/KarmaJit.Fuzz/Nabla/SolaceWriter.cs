using KarmaJit.Fuzz.Generating;

namespace KarmaJit.Fuzz.Nabla;

/// <summary>
/// Writes a Nabla program of loops, recursion, generators and contexts. It keeps stacks balanced and offsets in range
/// nearly always, so that a program runs for a while before any fault.
/// </summary>
internal sealed partial class SolaceWriter(Dice dice)
{
    // r12 counts down the recursive calls, r13 is scratch, r14 counts loops, and r15 stays zero.
    private const string Budget = "r12";
    private const string Scratch = "r13";
    private const string Counter = "r14";
    private const string Zero = "r15";
    private const int MaxNesting = 3;

    private readonly List<string> _lines = [];
    private readonly int _functions = dice.Between(1, 5);
    private readonly bool _isParallel = dice.OneIn(4);
    private int _function;
    private bool _yields;
    private int _labels;

    // The bytes that the local stack is expected to hold here.
    private int _locals;

    public string[] Write()
    {
        _lines.Add(".init f0");
        for (int i = 0; i < Constants; i++)
        {
            _lines.Add($".int64 c{i} {Word()}");
        }

        for (; _function < _functions; _function++)
        {
            _lines.Add($"<f{_function}:");
            (_locals, _yields) = (0, _function > 0 && dice.OneIn(3));
            if (_function == 0)
            {
                Add($"mov {Budget} ${dice.Pick(3, 20, 200)}");
                Repeat(dice.Between(2, 8), () => Add($"ldw {Register()} ${8 * dice.Below(Constants)}(gs)"));
                Loop(nesting: 1);
            }

            Statements(nesting: 0);
            _lines.Add(">");
        }

        return [.. _lines];
    }

    private static void Repeat(int times, Action write)
    {
        for (int i = 0; i < times; i++)
        {
            write();
        }
    }

    private void Add(params string[] instructions) =>
        _lines.AddRange(instructions.Select(instruction => "    " + instruction));

    private string NewLabel() => $"l{_labels++}";

    private void Statements(int nesting) => Repeat(dice.Between(1, nesting < 2 ? 8 : 4), () => Statement(nesting + 1));

    private void Statement(int nesting)
    {
        switch (dice.Below(nesting > MaxNesting ? 17 : 24))
        {
            case < 5: Arithmetic(); break;
            case < 7: Add($"{dice.Pick("add", "sub", "mul", "div")}.d {Register()} {Source()} {Source()}"); break;
            case < 11: Access(); break;
            case < 14: Call(); break;
            case 14: Add(_yields ? "yield" : "nop"); break;
            case 15: Device(); break;
            case 16: Rarity(); break;
            case < 20: Branch(nesting); break;
            case < 23:
                (string stack, string suffix) = (dice.Pick("ls", "ls", "gs"), dice.Pick("", "w", "w"));
                Saved(Source(), Register(), stack, suffix, () => Statements(nesting));
                break;
            default: Loop(nesting); break;
        }
    }

    private void Saved(string from, string to, string stack, string suffix, Action inside)
    {
        int bytes = stack != "ls" ? 0 : suffix == "w" ? 8 : 1;
        Add($"push{suffix} {stack} {from}");
        _locals += bytes;
        inside();
        _locals -= bytes;
        Add($"pop{suffix} {to} {stack}");
    }

    private void Loop(int nesting) => Saved(Counter, Counter, "ls", "w", () =>
    {
        string top = NewLabel();
        Add($"mov {Counter} ${dice.Between(2, dice.Pick(5, 40))}");
        _lines.Add(top + ":");

        // A generator that yields inside a loop of its own would leave its counter to the caller.
        Saved(Counter, Counter, "ls", "w", () => Statements(nesting));
        Add($"sub {Counter} {Counter} $1", $"bgt {Counter} {Zero} {top}");
    });

    private void Branch(int nesting)
    {
        string skip = NewLabel();
        string branch = dice.Pick("bgt", "bgte", "blt", "blte", "beq", "bne") + dice.Pick("", ".d");
        Add($"{branch} {Source()} {Source()} {skip}");
        Statements(nesting + dice.Below(3));
        if (dice.OneIn(3))
        {
            string end = NewLabel();
            Add(dice.OneIn(4) && _function > 0 ? "ret" : $"jmp {end}");
            _lines.Add(skip + ":");
            Statements(nesting + 1);
            skip = end;
        }

        _lines.Add(skip + ":");
    }

    private void Call()
    {
        int callee = dice.Between(Math.Min(1, _functions - 1), _functions - 1);
        string call = $"{(_isParallel && dice.OneIn(4) ? "pcall" : "call")} f{callee}";
        if (callee > _function)
        {
            Add(call);
            return;
        }

        string skip = NewLabel();
        Add($"blte {Budget} {Zero} {skip}", $"sub {Budget} {Budget} $1", call);
        _lines.Add(skip + ":");
    }

    /// <summary>What faults, ends the run, unbalances a stack, or no assembler writes.</summary>
    private void Rarity() => Add(!dice.OneIn(5) ? [$"size {Register()} {Stack()}"] : dice.Pick<string[]>(
        ["exit"],
        ["yield"],
        [$"push{dice.Pick("", "w")} {Stack()} {Source()}"],
        [$"pop{dice.Pick("", "w")} {Register()} {Stack()}"],
        [$"ldw {Register()} {Source()}({Stack()})"],
        [$"stb ${dice.Pick(200u, 10_000u, 1u << 31, uint.MaxValue)}({Stack()}) {Source()}"],
        [$"mov r10 {Source()}"],
        [$".raw {dice.Word():x8}{dice.Word():x8}"],
        [$".raw e8{dice.Below(_functions):x8}ffffff"],
        [$".raw 68{dice.Below(_functions):x8}ffffff", $".raw 6c{dice.Below(6):x8}ffffff"],
        Fill(Stack(), NewLabel())));

    private string[] Fill(string stack, string top) =>
    [
        $"mov r0 ${dice.Between(9980, 10_001)}",
        $"{top}: pushw {stack} {Source()}",
        $"size {Scratch} {stack}",
        $"blt {Scratch} r0 {top}",
    ];
}
