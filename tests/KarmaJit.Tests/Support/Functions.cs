using System.Text.RegularExpressions;

namespace KarmaJit.Tests.Support;

/// <summary>A library of functions for a host to call, in any dialect.</summary>
internal static partial class Functions
{
    // @N is the Nth word of the arguments, and prc stands only in the framed dialect.
    private const string Text = """
        .syscall 200
        minus: loadr r0 @0 | loadr r1 @1 | sub r0 r1 0 | ret 2
        next: load r0 count | addi r0 1 | store r0 count | ret 0
        square: loadr2 r0 @0 | muld r0 r0 0 | ret 2
        scale: loadr r4 @0 | itod r0 r4 0 | loadr2 r2 @1 | muld r0 r2 0 | loadr r4 @3 | itod r2 r4 0 | subd r0 r2 0
            ret 4
        keep: loadr r0 @0 | store r0 count | ret 1
        divide: loadr r0 @0 | loadr r2 @1 | lc r1 0 | div r0 r2 0 | ret 2
        answer: lc r0 41 | ret 0
        spin: loadr r1 @0 | lc r0 0
        spin.again: addi r0 3 | subi r1 1 | cmpi r1 0 | jne spin.again | ret 1
        forever: jmp forever
        quit: lc r0 3 | syscall r0 0
        echo: syscall r0 100 | syscall r0 102 | ret 0
        ask: loadr r3 @0 | syscall r3 200 | mov r0 r3 1 | ret 1
        nag: syscall r0 200 | jmp nag
        main: lc r5 0
        main.again: prc 0 | calli next | add r5 r0 0 | cmpi r0 100 | jl main.again | syscall r5 102 | lc r0 0
            syscall r0 0
        count: .const 0
        end main
        """;

    public static readonly string[] Dialects = ["early", "classic", "framed"];

    public static string In(string dialect)
    {
        bool isFramed = dialect == "framed";
        string text = Argument().Replace(Text, argument =>
            $"{(isFramed ? "r13" : "r14")} {argument.Value[1] - '0' + (isFramed ? 3 : 2)}");
        return $".dialect {dialect}\n" + (isFramed ? text : text.Replace("prc 0 |", "")).Replace('|', '\n');
    }

    [GeneratedRegex(@"@\d")]
    private static partial Regex Argument();
}
