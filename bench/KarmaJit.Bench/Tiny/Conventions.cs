namespace KarmaJit.Bench.Tiny;

internal enum Calling
{
    Calli,
    Call,

    /// <summary>The return address is pushed, and the call is a jump.</summary>
    PushAndJump,

    /// <summary>The return address is left in a register, and the call is a jump.</summary>
    LinkAndJump,
}

internal enum Returning
{
    Ret,
    Pop,
    Loadr,
    Mov,
}

internal enum Passing
{
    OnStack,
    InRegisters,
    InCells,
    ByAddress,
}

internal enum Keeping
{
    Pushed,
    InFrame,
    InRegisters,
    InCells,
}

internal enum FunctionValue
{
    Address,
    IndexOfJump,
    IndexOfAddress,
}

/// <summary>The habits of one imaginary compiler. A seed decides them all.</summary>
internal sealed class Conventions
{
    public const int StackPointer = 14;

    private const int FramedPointer = 13;

    private readonly Random _random;

    /// <param name="seed">Any number.</param>
    /// <param name="maxDepth">How many calls deep <c>main</c> may be started.</param>
    public Conventions(int seed, int maxDepth = 10_000)
    {
        _random = new Random(seed);
        Dialect = Pick("early", "classic", "classic", "framed", "framed");
        Calls = Pick(Calling.Calli, Calling.Calli, Calling.Call, Calling.PushAndJump, Calling.LinkAndJump);
        Returns = Dialect != "framed" ? Pick(Enum.GetValues<Returning>())
            : UsesFramedCalls ? Returning.Ret
            : Pick(Returning.Pop, Returning.Loadr, Returning.Mov);
        Arguments = Pick(Passing.OnStack, Passing.OnStack, Passing.InRegisters, Passing.InCells, Passing.ByAddress);
        Temporaries = Pick(Enum.GetValues<Keeping>());
        FunctionValues = Pick(Enum.GetValues<FunctionValue>());
        CalleeSaves = OneIn(2);
        HasTailCalls = OneIn(3);
        HasRoutines = OneIn(3);
        ChecksIndices = OneIn(3);
        FusesBranches = OneIn(2);
        LoadsLeavesDirectly = OneIn(2);
        KeepsCellsBesideCode = Dialect == "early" || OneIn(3);
        Depth = Pick(0, 0, maxDepth / 100, maxDepth);

        Result = _random.Next(FramedPointer - 1);
        int[] free = [.. Enumerable.Range(0, UsesFramedCalls ? 13 : 14).Except([Result, Result + 1])];
        _random.Shuffle(free);
        (Operand, Scratch, Link) = (free[0], free[1], free[2]);
        FrameStack = OneIn(3) ? free[3] : StackPointer;
        Growth = FrameStack == StackPointer ? -1 : Pick(-1, 1);
        FramePointer = OneIn(3) ? null : UsesFramedCalls && FrameStack == StackPointer ? FramedPointer : free[4];
        ArgumentRegisters = free[5..9];
        TemporaryRegisters = free[9..];

        string[] areas = ["arrays", "calls", .. FrameStack == StackPointer ? (string[])[] : ["frames"]];
        _random.Shuffle(areas);
        Areas = OneIn(2) ? areas : [.. areas.OrderBy(area => area == "calls")];
    }

    public string Dialect { get; }

    public Calling Calls { get; }

    public Returning Returns { get; }

    public Passing Arguments { get; }

    public Keeping Temporaries { get; }

    public FunctionValue FunctionValues { get; }

    /// <summary>Whether temporaries in registers or cells are saved by the callee, and not the caller.</summary>
    public bool CalleeSaves { get; }

    public bool HasTailCalls { get; }

    /// <summary>Whether multiplying, dividing, comparing and indexing are calls.</summary>
    public bool HasRoutines { get; }

    public bool ChecksIndices { get; }

    /// <summary>Whether a comparison jumps by itself, and does not first make a 0 or a 1.</summary>
    public bool FusesBranches { get; }

    /// <summary>Whether a number or a variable on the right of an operator does without a temporary.</summary>
    public bool LoadsLeavesDirectly { get; }

    /// <summary>Whether variables lie in the code segment, and not among the constants.</summary>
    public bool KeepsCellsBesideCode { get; }

    /// <summary>How many calls deep <c>main</c> runs.</summary>
    public int Depth { get; }

    /// <summary>The low register of the pair that takes every expression's value.</summary>
    public int Result { get; }

    public int Operand { get; }

    public int Scratch { get; }

    public int Link { get; }

    /// <summary>The pointer of the stack that holds frames. Return addresses are always on r14's.</summary>
    public int FrameStack { get; }

    public int Growth { get; }

    public int? FramePointer { get; }

    public int[] ArgumentRegisters { get; }

    public int[] TemporaryRegisters { get; }

    /// <summary>The order in which the arrays and the stacks lie in memory.</summary>
    public string[] Areas { get; }

    public bool UsesFramedCalls => Dialect == "framed" && Calls is Calling.Calli or Calling.Call;

    /// <summary>Whether the machine's own calls keep the frame pointer.</summary>
    public bool HasBuiltInFramePointer => UsesFramedCalls && FramePointer == FramedPointer;

    public override string ToString()
    {
        (bool Holds, string Text)[] facts =
        [
            (true, $"{Dialect}, {Calls}/{Returns}, arguments {Arguments}, temporaries {Temporaries}"),
            (FrameStack != StackPointer, $"frames on r{FrameStack} growing {(Growth > 0 ? "up" : "down")}"),
            (FramePointer is not null, $"frame pointer r{FramePointer}"),
            (CalleeSaves && Temporaries is Keeping.InRegisters or Keeping.InCells, "callee saves"),
            (HasTailCalls, "tail calls"),
            (HasRoutines, "routines"),
            (ChecksIndices, "checks"),
            (!FusesBranches, "0 or 1"),
            (KeepsCellsBesideCode, "cells beside code"),
            (true, $"functions as {FunctionValues}, memory {string.Join('/', Areas)}"),
            (Depth > 0, $"{Depth} deep"),
        ];
        return string.Join(", ", facts.Where(fact => fact.Holds).Select(fact => fact.Text));
    }

    private T Pick<T>(params T[] choices) => choices[_random.Next(choices.Length)];

    private bool OneIn(int times) => _random.Next(times) == 0;
}
