namespace KarmaJit.Tests.Translation;

/// <summary>Small programs that tempt a compiler to translate the same code over and over. Each prints r2.</summary>
internal static class SlowShapes
{
    private const string End = "done: syscall r2 102 | lc r0 0 | syscall r0 0";

    /// <summary>One loop that is too long for a region.</summary>
    public static string LongLoop(int branches, int trips) => $"""
        top: {Each(branches, i => $"addi r2 1 | cmpi r2 0 | jeq l{i} | addi r3 1 | l{i}:")}
        addi r1 1 | cmpi r1 {trips} | jne top | {End}
        """;

    /// <summary>Many loops that call one function, which is just small enough to be copied into each.</summary>
    public static string ManyCallers(int callers) => $"""
        {Each(callers, i => $"lc r1 0 | l{i}: calli f | addi r1 1 | cmpi r1 2 | jl l{i}")} | {End}
        f: {Each(48, i => $"push r2 0 | andi r2 63 | loadr r4 r2 9000 | cmp r4 r2 0 | jl s{i} | s{i}: pop r2 1")}
        ret 0
        """;

    /// <summary>Loops in a row, each of which could start a region that holds all those after it.</summary>
    public static string ManySmallLoops(int loops) =>
        $"{Each(loops, i => $"lc r1 0 | l{i}: addi r1 1 | addi r2 1 | cmpi r1 3 | jl l{i}")} | {End}";

    /// <summary>Facts about two values, each of which leads to all the others.</summary>
    public static string ManyComparisons(int pairs) => $"""
        syscall r0 100 | syscall r1 100 | {Each(pairs, _ => "cmp r0 r1 0 | jg done | cmp r1 r0 0 | jg done")}
        loadr r2 r0 9000 | {End}
        """;

    /// <summary>A loop that has one more of its instructions overwritten after every run.</summary>
    public static string PatchEachCell(int cells) => $"""
        la r6 inner | load r7 patch | outer: lc r1 0
        inner: {Each(cells, _ => "addi r2 1")} | addi r1 1 | cmpi r1 5 | jl inner
        storer r7 r6 0 | addi r6 1 | addi r4 1 | cmpi r4 {cells} | jl outer | {End}
        patch: subi r3 1
        """;

    private static string Each(int count, Func<int, string> piece) =>
        string.Join('|', Enumerable.Range(0, count).Select(piece));
}
