namespace KarmaJit.Bench.RiscV;

/// <summary>The C library's functions that Karma does in its own way. Doubles come in r0:r1 and r2:r3.</summary>
internal static class Library
{
    private static readonly string[] KeptBySetJump = ["r6", "r7", "r12", "r13", "r14"];

    /// <summary>What stands in place of a call of the function.</summary>
    public static string[]? Inline(string name) => name switch
    {
        "__adddf3" => ["addd r0 r2 0"],
        "__subdf3" => ["subd r0 r2 0"],
        "__muldf3" => ["muld r0 r2 0"],
        "__floatunsidf" => ["itod r0 r0 0"],
        "__floatsidf" => ["lc r2 1", "shli r2 31", "xor r0 r2 0", "itod r0 r0 0", "itod r2 r2 0", "subd r0 r2 0"],
        _ => null,
    };

    /// <summary>What the function begins with. A case that Karma gets wrong falls through to gcc's code.</summary>
    public static string[]? QuickPath(string name) => name switch
    {
        "__divdf3" => ["mov r9 r3 0", "shli r9 1", "cmpi r9 0", "jeq +3", "divd r0 r2 0", "ret 0"],
        "__fixdfsi" => ["mov r9 r1 0", "shri r9 20", "cmpi r9 1054", "jge +3", "dtoi r0 r0 0", "ret 0"],
        "__ledf2" or "__gedf2" or "__eqdf2" =>
            ["cmpd r0 r2 0", "jeq +6", "jg +3", "lc r0 -1", "ret 0", "lc r0 1", "ret 0"],
        _ => null,
    };

    /// <summary>What stands in place of the function's body.</summary>
    public static string[]? Replacement(string name, bool framed)
    {
        // A jmp_buf also keeps the cells of setjmp's own call, since later calls overwrite them.
        IEnumerable<(int Cell, int Slot)> call =
            Enumerable.Range(1, framed ? 3 : 1).Select(cell => (cell, KeptBySetJump.Length - 1 + cell));
        return name switch
        {
            "karma_putchar" => ["syscall r0 105", "ret 0"],
            "karma_getchar" => ["syscall r0 104", "ret 0"],
            "_exit" => ["syscall r0 0"],
            "setjmp" =>
            [
                .. MoveRegisters("storer"),
                .. call.SelectMany(k => new[] { $"loadr r10 r14 {k.Cell}", $"storer r10 r9 {k.Slot}" }),
                "lc r0 0", "ret 0",
            ],
            "longjmp" =>
            [
                .. MoveRegisters("loadr"),
                .. call.SelectMany(k => new[] { $"loadr r10 r9 {k.Slot}", $"storer r10 r14 {k.Cell}" }),
                "mov r0 r1 0", "ret 0",
            ],
            _ => null,
        };
    }

    private static string[] MoveRegisters(string move) =>
        ["mov r9 r0 0", "shri r9 2", .. KeptBySetJump.Select((register, slot) => $"{move} {register} r9 {slot}")];
}
