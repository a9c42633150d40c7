namespace KarmaJit.Tests.Cli;

/// <summary>Small programs for tests whose subject is what happens around a program.</summary>
internal static class Programs
{
    public const string Hi = """
        main:
            lc r0 72
            syscall r0 105
            lc r0 105
            syscall r0 105
            lc r0 0
            syscall r0 0
        end main
        """;

    public const string Sum = """
        main:
            syscall r0 100
            syscall r1 100
            add r0 r1 0
            syscall r0 102
            lc r0 10
            syscall r0 105
            lc r0 0
            syscall r0 0
        end main
        """;

    public const string PrintThenSpin = """
        main:
            lc r0 33
            syscall r0 105
        spin:
            jmp spin
        end main
        """;

    public const string Flood = """
        main:
            lc r0 121
        again:
            syscall r0 105
            jmp again
        end main
        """;

    public const string PrintThenDivideByZero = """
        main:
            lc r0 33
            syscall r0 105
            div r0 r2 0
        end main
        """;

    public const string Misspelt = """
        main:
            lcc r0 0
        end main
        """;
}
