namespace KarmaJit.Runtime.Machines.Karma;

/// <summary>A system call, in the terms of <see cref="InstructionInfo"/>.</summary>
internal sealed record SystemCallInfo(Syscall Code, string Name, string Effect);

/// <summary>The rows of the instruction table that <c>syscall</c> stands for.</summary>
internal static class SystemCallSet
{
    public static readonly SystemCallInfo[] All =
    [
        new(Syscall.Exit, "EXIT", "Ends the program. The status is r's low byte if it is framed, and otherwise 0."),
        new(Syscall.ScanInt, "SCANINT", "Reads a decimal integer into r."),
        new(Syscall.ScanDouble, "SCANDOUBLE", "Reads a double into the pair at r."),
        new(Syscall.PrintInt, "PRINTINT", "Prints r in decimal: signed, except in the classic dialect."),
        new(Syscall.PrintDouble, "PRINTDOUBLE", "Prints the double in the pair at r."),
        new(Syscall.GetChar, "GETCHAR", "Reads a byte into r. The framed dialect skips white space first."),
        new(Syscall.PutChar, "PUTCHAR", "Prints the byte in r."),
    ];
}
