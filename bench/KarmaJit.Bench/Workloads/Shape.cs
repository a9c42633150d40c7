namespace KarmaJit.Bench.Workloads;

/// <summary>
/// A generated program whose form tempts a compiler to spend more than linear time. Each reads two numbers into r0 and
/// r1, so that little is known of its values, runs for a moment only, and prints r2 and r3.
/// </summary>
/// <param name="Name">What is hard about it.</param>
/// <param name="Body">Its statements and labels, with semicolons between them. It ends by reaching <c>done</c>.</param>
internal sealed record Shape(string Name, string Body)
{
    /// <summary>The most instructions that a shape has, and the size of the program that it is compared with.</summary>
    public const int Size = 20_000;

    public const string Input = "5 5\n";

    // What is left of Size for the part that repeats.
    private const int Room = Size - 40;

    // Free memory, past any shape's code.
    private const int Table = 25_000;

    // The registers that hold nothing which a shape's ending or its calls need.
    private const int FirstFree = 4;
    private const int Free = 10;

    // The address of the first instruction after the reading of the input and the jump around a body.
    private const int FirstCase = 5;

    // Three come in two sizes, because a limit that tames the large one may leave the small one alone.
    public static IEnumerable<Shape> All =>
    [
        new("many-comparisons", Comparisons(240)),
        new("many-comparisons-large", Comparisons(Room / 2)),
        new("many-callers", Callers(900, 48)),
        new("many-callers-large", Callers((Room - 400) / 5, 48)),
        new("long-loop", LongLoop(600)),
        new("long-loop-large", LongLoop(Room / 4)),
        new("many-small-loops", SmallLoops(Room / 5)),
        new("patch-each-cell-in-turn", Patching(600)),
        new("deep-loop-nest", DeepNest(Room / 4)),
        new("many-counted-nests", CountedNests(Room / ((4 * Free) + 3))),
        new("nested-branches", NestedBranches(Room / 4)),
        new("chain-of-diamonds", Diamonds(Room / 8)),
        new("tangled-jumps", Tangle(Room / 5)),
        new("many-entries", Entries(Room / 4)),
        new("huge-jump-table", JumpTable(Room / 4)),
        new("deep-expression", Expression(Room / 4)),
        new("many-divisions", Divisions(Room / 4)),
        new("deep-call-chain", CallChain(Room / 5)),
        new("doubling-calls", DoublingCalls(Room / 6)),
        new("many-two-entry-loops", TwoEntryLoops(Room / 8)),
        new("many-stores", Stores(Room / 4)),
        new("deep-stack", DeepStack(Room / 3)),
        new("nested-checks", NestedChecks(24)),
        new("many-nested-checks", Each(Room / 150, nest => NestedChecks(24, $"n{nest}"))),
        new("shared-conditions", SharedConditions(Room / 12)),
        new("constant-branches", ConstantBranches(Room / 5, "lc r4 0")),
        new("constant-branches-in-memory", ConstantBranches(Room / 5, $"lc r4 0; store r4 {Table}; load r4 {Table}")),
        new("chain-of-empty-functions", $"calli f0; jmp done; {EmptyChain(Room / 2)}"),
        new("unreached-chain", $"jmp done; calli f0; {EmptyChain(Room / 2)}"),
        new("many-ways-to-return", WaysToReturn(Room / 2)),
        new("many-computed-calls", ComputedCalls(Room / 3)),
        new("many-jumps-through-one-table", JumpsThroughRow((Room - 2000) / 3, 2000)),
        new("many-jumps-to-any-label", JumpsToLabels(Room / 3)),
        new("many-tables", Tables(Room / 2)),
        new("calls-of-unknown-effect", UnknownCalls(Room / 4)),
        new("functions-with-one-tail", SharedTail(Room / 5)),
    ];

    public int Instructions => Statements.Count(line => !line.EndsWith(':') && line[0] != '.');

    public string Source =>
        $".dialect classic\n{string.Concat(Statements.Select(line => $"{(line[^1] == ':' ? "" : "    ")}{line}\n"))}"
        + "end main\n";

    private string[] Statements => $"""
        main:; syscall r0 100; syscall r1 100; {Body};
        done:; syscall r2 102; lc r0 32; syscall r0 105; syscall r3 102; lc r0 10; syscall r0 105; lc r0 0; syscall r0 0
        """.Split(';', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    private static string Each(int count, Func<int, string> piece) =>
        string.Join(';', Enumerable.Range(0, count).Select(piece));

    private static string EmptyChain(int count) =>
        $"{Each(count, i => $"f{i}:; calli f{i + 1}; ret 0")}; f{count}:; ret 0";

    private static string WaysToReturn(int count) => $"""
        jmp done; calli g; g:; call r1 r2 0; ret 0;
        {Each(count, i => $"f{i}:; ret {i}")}; {Each(count, i => $"la r3 f{i}")}
        """;

    private static string ComputedCalls(int count) => $"""
        jmp done; calli g; g:; {Each(count, i => $"jeq c{i}")}; {Each(count, i => $"c{i}:; call r1 r2 0; ret 0")}
        """;

    private static string Backwards(int count, Func<int, string> piece) => Each(count, i => piece(count - 1 - i));

    /// <summary>Goes round a body often enough for it to be worth optimising, counting in r13.</summary>
    private static string Loop(int trips, string body) => $"again:; {body}; addi r13 1; cmpi r13 {trips}; jl again";

    private static string Comparisons(int count) =>
        Each(count, i => $"cmp r{i % 2} r{1 - (i % 2)} 0; jg done") + $"; loadr r2 r0 {Table}; addi r3 1";

    private static string Callers(int count, int steps) =>
        Each(count, i => $"lc r1 0; l{i}:; calli f; addi r1 1; cmpi r1 2; jl l{i}") + "; jmp done; f:;"
        + Each(steps, i => $"""
            push r{2 + (i % 5)} 0; loadr r7 r14 1; andi r7 1023; loadr r8 r7 {Table}; cmp r8 r7 0; jl s{i};
            storer r7 r7 {Table}; s{i}:; pop r{2 + (i * 3 % 5)} 1
            """) + "; ret 0";

    private static string LongLoop(int count) =>
        Loop(1000, Each(count, i => $"addi r2 1; cmpi r2 0; jeq l{i}; addi r3 1; l{i}:"));

    private static string SmallLoops(int count) =>
        Each(count, i => $"lc r1 0; l{i}:; addi r1 1; addi r2 1; cmpi r1 3; jl l{i}");

    // Its running time grows as the square of its size, so it stays small.
    private static string Patching(int count) => "la r6 inner; load r7 patch;" + Loop(count, $"""
        lc r1 0; inner:; {Each(count, _ => "addi r2 1")}; addi r1 1; cmpi r1 50; jl inner; storer r7 r6 0; addi r6 1
        """) + "; jmp done; patch:; subi r3 1";

    private static string DeepNest(int depth) =>
        Each(depth, i => $"l{i}:; addi r2 1") + ";"
        + Backwards(depth, i => $"addi r3 1; cmpi r3 {2 * (depth - i)}; jl l{i}");

    private static string CountedNests(int count) => Each(count, nest => $"""
        {Each(Free, k => $"lc r{FirstFree + k} 0; l{nest}.{k}:")};
        loadr r3 r{FirstFree + Free - 1} {Table}; add r2 r3 1; storer r2 r{FirstFree + Free - 2} {Table};
        {Backwards(Free, k => $"addi r{FirstFree + k} 1; cmpi r{FirstFree + k} 2; jl l{nest}.{k}")}
        """);

    private static string NestedBranches(int depth) => Loop(
        100, Each(depth, i => $"addi r2 1; cmp r13 r0 {depth - i}; jg l{i}") + ";"
        + Backwards(depth, i => $"l{i}:; add r3 r2 0"));

    private static string Diamonds(int count) => Loop(100, Each(count, i => $"""
        mov r1 r2 0; andi r1 {1 << (i % 8)}; cmpi r1 0; jeq e{i}; add r{FirstFree + (i % 9)} r2 0; jmp j{i};
        e{i}:; xor r3 r0 {i}; j{i}:; add r2 r{FirstFree + (i * 7 % 9)} 1
        """));

    // Any block may jump to a far one, before or after it, until r3 has run out.
    private static string Tangle(int count) => Each(count, i =>
        $"l{i}:; add r2 r0 {i}; addi r3 1; cmpi r3 {5 * count}; jge l{i + 1}; jmp l{((i * 1237) + 11) % count}")
        + $"; l{count}:; addi r2 1";

    private static string Entries(int count) =>
        Each(count, i => $"la r4 l{i}; call r5 r4 0") + "; jmp done;"
        + Each(count, i => $"l{i}:; add r2 r0 {i}" + (i % 8 == 7 ? "; ret 0" : "")) + "; ret 0";

    private static string JumpTable(int count) => "la r6 table;" + Loop(5 * count, $"""
        mov r4 r13 0; muli r4 7; divi r4 {count}; add r5 r6 0; mov r15 r5 0;
        table:; {Each(count, i => $"jmp l{i}")}; {Each(count, i => $"l{i}:; add r2 r0 {i}; xor r3 r2 0; jmp next")};
        next:
        """);

    private static string Expression(int count) =>
        Loop(100, Each(count, i => $"add r2 r0 {i}; xor r3 r2 0; shri r3 1; add r2 r3 0"));

    private static string Divisions(int count) =>
        Loop(100, Each(count, i => $"mov r4 r2 {i}; lc r5 0; div r4 r0 {i % 50}; add r2 r5 0"));

    private static string CallChain(int depth) => Loop(100, "calli f0") + "; jmp done;"
        + Each(depth, i => $"f{i}:; push r2 {i}; calli f{i + 1}; pop r4 0; add r2 r4 0; ret 0") + $"; f{depth}:; ret 0";

    // Inlined whole, this would double at every level. The second call is never made.
    private static string DoublingCalls(int depth) => Loop(100, "calli f0") + "; jmp done;"
        + Each(depth, i => $"f{i}:; calli f{i + 1}; cmp r0 r1 0; jeq l{i}; calli f{i + 1}; l{i}:; addi r2 1; ret 0")
        + $"; f{depth}:; ret 0";

    private static string TwoEntryLoops(int count) => Each(count, i => $"""
        lc r4 0; cmp r0 r1 {i % 2}; jeq b{i}; a{i}:; storer r2 r4 {Table};
        b{i}:; add r2 r4 0; addi r4 1; cmpi r4 3; jl a{i}
        """);

    private static string Stores(int count) => Loop(100, Each(count, i =>
        $"storer r2 r{i % 2} {Table + i}; loadr r3 r13 {Table + (i * 7 % count)}; add r2 r3 1; store r2 {Table + i}"));

    // Each loop has two ways in, and the innermost has a check that none of them changes.
    private static string NestedChecks(int depth, string name = "l") =>
        Each(depth, i => $"cmpi r1 {i + 100}; jne {name}.{i}; syscall r1 102; {name}.{i}:")
        + $"; loadr r2 r0 {Table};" + Backwards(depth, i => $"addi r3 1; cmp r3 r1 0; jl {name}.{i}");

    // Each pair of conditions is made of both of the pair before.
    private static string SharedConditions(int count) => Each(count, i => $"""
        lc r4 1; cmpi r0 0; jeq a{i}; lc r4 0; a{i}:; lc r5 1; cmpi r1 0; jeq b{i}; lc r5 0; b{i}:;
        mov r0 r4 0; or r0 r5 0; mov r1 r5 0; or r1 r4 0
        """) + "; cmpi r0 0; jeq done; addi r2 1";

    // Each branch is decided only once the one before it has been.
    private static string ConstantBranches(int count, string start) =>
        $"{start};" + Each(count, i => $"cmpi r4 0; jeq a{i}; addi r4 1; a{i}:; xor r2 r4 {i}; add r2 r0 0");

    private static string DeepStack(int depth) =>
        Loop(100, Each(depth, i => $"push r2 {i}") + ";" + Each(depth, _ => "pop r3 0; add r2 r3 0"));

    private static string JumpsThroughRow(int jumps, int rows) => Unentered(
        $"{Each(jumps, i => $"jeq h{i}; la r4 row; add r15 r4 0; h{i}:")}; jmp done; "
        + $"row:; {Each(rows, i => $"jmp h{i}")}");

    private static string JumpsToLabels(int count) =>
        Unentered($"{Each(count, i => $"h{i}:; la r4 h{i}; jeq h{i + 1}; loadr r15 r1 0")}; h{count}:");

    private static string Tables(int jumps) => Unentered(
        $"{Each(jumps, i => $"h{i}:; jeq h{i + 1}; loadr r15 r1 0")}; h{jumps}:; "
        + Each(jumps / 2, i => $"{Each(3, k => $".const {FirstCase + (2 * (i + k))}")}; .const 0"));

    private static string UnknownCalls(int count) => Unentered(
        $"calli f; jmp done; f:; {Each(count, i => $"jeq a{i}; call r4 r1 0; jmp b{i}; a{i}:; call r4 r1 0; b{i}:")}; "
        + "ret 0");

    private static string SharedTail(int count) =>
        $"{Each(count, i => $"calli f{i}")}; jmp done; {Each(count, i => $"f{i}:; cmpi r0 1; jeq f{i + 1}")}; "
        + $"f{count}:; ret 0";

    // Code that a compiler has to take, and that would go astray if it ran.
    private static string Unentered(string body) => $"cmp r0 r1 0; jeq done; cmpi r0 9; {body}";
}
