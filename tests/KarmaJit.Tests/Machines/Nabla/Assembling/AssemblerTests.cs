using System.Text;
using KarmaJit.Runtime.Machines.Nabla;
using KarmaJit.Sources;

namespace KarmaJit.Tests.Machines.Nabla.Assembling;

public sealed class AssemblerTests
{
    private const string Clean =
        ".init main\n.string s \"a b\"\n<main:\ntop:\n    ldw r1 $0(gs) ; сумма\n    add r1 r1 $-2\n"
            + "    blt r1 r2 top\n>\n";

    public static TheoryData<string> RecordedCases => [.. Solace.RecordedCases];

    [Theory]
    [MemberData(nameof(RecordedCases))]
    public void A_recorded_source_gives_the_recorded_bytecode(string name) =>
        Assert.Equal(
            File.ReadAllBytes(Solace.Recorded(name + ".bin")),
            Solace.Bytecode(File.ReadAllText(Solace.Recorded(name + ".asm"))));

    [Theory]
    [InlineData("add r1 $32767 $-32768", 0x7f017fff8000ffff)]
    [InlineData("mov r15 $-2147483648", 0xcd0f80000000ffff)]
    [InlineData("mov r0 $2147483647", 0xcd007fffffffffff)]
    [InlineData("not r2 $5", 0x5a020005ffffffff)]
    [InlineData("stw $4294967295(ls) r3", 0x3ceeffffffff03ff)]
    [InlineData("ldb r1 r2(gs)", 0xd501ff02ffffffff)]
    [InlineData("here: jmp here", 0xe400000000ffffff)]
    [InlineData("pcall main", 0x2c00000000ffffff)]
    public void An_instruction_has_its_word(string line, ulong word) =>
        Assert.Equal([word], ((NablaImage)Solace.Load(Solace.InMain(line)).Image).Functions[0].Body);

    [Theory]
    [InlineData(".int8 n -128", "7080")]
    [InlineData(".int16 n 32767", "717fff")]
    [InlineData(".int32 n -2", "72fffffffe")]
    [InlineData(".int64 n -9223372036854775808", "738000000000000000")]
    [InlineData(".double n 0", "740000000000000000")]
    [InlineData(".double n -1.5e0", "74bff8000000000000")]
    [InlineData(".string n \"a;b\" ; \"comment\"", "7803613b62")]
    [InlineData(".string n \"\\n\"", "78025c6e")]
    [InlineData(".string n \"\"é\"\"", "780422c3a922")]
    [InlineData(".raw 7801ff", "7801ff")]
    public void A_constant_has_its_bytes(string line, string bytes) =>
        Assert.Equal(bytes, Convert.ToHexStringLower(
            ((NablaImage)Solace.Load(line + "\n" + Solace.InMain("")).Image).Constants.Single().Encode()));

    [Fact]
    public void A_file_as_people_save_it_gives_the_clean_result()
    {
        byte[][] variants =
        [
            [.. Encoding.UTF8.Preamble, .. Encoding.UTF8.GetBytes(Clean)],
            [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(Clean)],
            Encoding.BigEndianUnicode.GetBytes(Clean),
            CodePagesEncodingProvider.Instance.GetEncoding(1251).GetBytes(Clean),
            Encoding.UTF8.GetBytes(Clean.Replace("\n", "\r\n").TrimEnd()),
            Encoding.UTF8.GetBytes(Clean.Replace("    ", "\t").Replace("r1 ", "r1\u00a0")),
            Encoding.UTF8.GetBytes(Clean.Replace("r1 ", "r1, ").Replace("s \"", "s, \"")),
            Encoding.UTF8.GetBytes(Clean.Replace("ldw r1 $0(gs)", "LDW R1 $0(GS)").Replace(".init", ".INIT")),
            Encoding.UTF8.GetBytes(Clean.Replace(":\n", ":")),
        ];
        Assert.All(variants, variant => Assert.Equal(Solace.Bytecode(Clean), Solace.Load(variant).Image.ToFile()));
    }

    [Theory]
    [InlineData("psuhw ls r0", 1, "unknown instruction 'psuhw'", "did you mean 'pushw'?")]
    [InlineData("store-roi x", 1, "unknown instruction", null)]
    [InlineData("аdd r0 r0 r0", 1, "unknown instruction", "Cyrillic")]
    [InlineData("add r0 r1", 1, "'add' takes 3 operands, not 2", "write 'add rD rA|$N rB|$N'")]
    [InlineData("ret # done", 5, "'ret' takes no operands", "a comment starts with ';'")]
    [InlineData("mov r16 r0", 5, "there is no register 'r16'", "r0 to r15")]
    [InlineData("mov r0 5", 8, "a number starts with '$'", "write '$5'")]
    [InlineData("mov r0 $0x10", 9, "not a decimal integer", "write 16")]
    [InlineData("mov r0 $2147483648", 9, "from -2147483648 to 2147483647", ".int64")]
    [InlineData("add r0 r0 $32768", 12, "from -32768 to 32767", "'mov' takes 32 bits")]
    [InlineData("add.d r0 r0 $1", 13, "takes a register here", "write 'add.d rD rA rB'")]
    [InlineData("push r0 r1", 6, "'r0' is not a stack", "write 'push ls|gs rA'")]
    [InlineData("ldw r0 gs", 8, "not a place in a stack", "$N(gs)")]
    [InlineData("ldw r0 $-1(gs)", 9, "from 0 to 4294967295", "bottom")]
    [InlineData("jmp insde", 5, "there is no label 'insde'", null)]
    [InlineData("jmp inside", 5, "there is no label", "that label is in 'other'")]
    [InlineData("jmp other", 5, "there is no label", "that is a function")]
    [InlineData("call othre", 6, "there is no function 'othre'", "did you mean 'other'?")]
    [InlineData("a: a:", 4, "already defined, on line 3", null)]
    [InlineData("a-b:", 1, "cannot name a label", "letters, digits")]
    [InlineData(".int8 n 1", 1, "must be outside functions", "above '<main:'")]
    [InlineData(".raw 00", 6, "16 hexadecimal digits", null)]
    public void A_bad_line_in_a_function_is_explained(string line, int column, string message, string? help) =>
        AssertSingle(Solace.InMain(line, "<other: | inside: | >"), 3, column, message, help);

    [Theory]
    [InlineData(".int8 n 200", 9, "from -128 to 127", "signed")]
    [InlineData(".int8 42", 1, "takes 2 operands", "write '.int8 NAME VALUE'")]
    [InlineData(".int64 n 9223372036854775808", 10, "out of range", "signed")]
    [InlineData(".double n 3,14", 13, "takes 2 operands", "with a point")]
    [InlineData(".double n 1e999", 11, "too large", null)]
    [InlineData(".double n NaN", 11, "not a decimal number", null)]
    [InlineData(".string \"text\"", 1, "needs a name", "NAME")]
    [InlineData(".string n \"\"", 12, "from 1 to 255 bytes", null)]
    [InlineData(".string n \"open", 11, "no closing quote", null)]
    [InlineData(".string n “curly”", 11, "double quotes", "curly quote")]
    [InlineData(".strnig n \"a\"", 1, "unknown directive", "did you mean '.string'?")]
    [InlineData(".file name", 7, "double quotes", null)]
    [InlineData(".raw 7802ff", 6, "one constant", null)]
    [InlineData("nop", 1, "must be inside a function", "<name:")]
    [InlineData("start:", 1, "must be inside a function", "write '<start:'")]
    [InlineData(">", 1, "none has begun", null)]
    public void A_bad_line_outside_functions_is_explained(string line, int column, string message, string? help) =>
        AssertSingle(line + "\n" + Solace.InMain(""), 1, column, message, help);

    [Theory]
    [InlineData("<main:\n>", 0, "no entry point")]
    [InlineData("<main:\n>\n.init main", 3, "before the first function")]
    [InlineData(".init main\n.init main\n<main:\n>", 2, "already given, on line 1")]
    [InlineData(".init start\n<main:\n>", 1, "no function 'start'")]
    [InlineData(".init main\n<main:\nret", 2, "never closed")]
    [InlineData(".init main\n<main:\n<next:\n>", 2, "never closed")]
    [InlineData(".init main\n< main :\n>", 2, "without blanks")]
    [InlineData(".init main\n<main:\n>\n<main:\n>", 4, "already defined, on line 2")]
    [InlineData(".init main\n.int8 n 1\n.string n \"a\"\n<main:\n>", 3, "already defined, on line 2")]
    public void A_bad_outline_is_explained(string source, int line, string message)
    {
        Diagnostic error = Assert.Single(Solace.Errors(source));
        Assert.Equal(line, error.Line);
        Assert.Contains(message, error.Message);
    }

    [Fact]
    public void All_errors_come_in_one_run_in_the_order_of_their_lines() =>
        Assert.Equal(
            [3, 4, 5],
            Solace.Errors(Solace.InMain("jmp nowhere | mov r99 r0 | call nobody")).Select(error => error.Line));

    [Fact]
    public void A_string_of_256_bytes_is_refused() =>
        AssertSingle(
            $".string s \"{new string('a', 256)}\"\n" + Solace.InMain(""), 1, 12, "this one has 256", "split it");

    [Fact]
    public void A_string_in_an_unknown_encoding_is_refused() => Assert.Equal(
        "save the file as UTF-8",
        Solace.Errors([.. ".string s \""u8, 0xe4, 0xe0, .. "\"\n.init m\n<m:\n>"u8]).Single().Help);

    [Fact]
    public void Constants_may_fill_the_global_stack_but_not_pass_it()
    {
        string full = string.Concat(Enumerable.Range(0, 1250).Select(i => $".int64 c{i} 0\n"));
        Assert.Equal(1250, ((NablaImage)Solace.Load(full + Solace.InMain("")).Image).Constants.Length);
        AssertSingle(
            full + ".int8 over 0\n.int8 more 0\n" + Solace.InMain(""), 1251, 1, "do not fit the global stack", null);
    }

    private static void AssertSingle(string source, int line, int column, string message, string? help)
    {
        Diagnostic error = Assert.Single(Solace.Errors(source));
        Assert.Equal((line, column), (error.Line, error.Column));
        Assert.Contains(message, error.Message);
        Assert.Contains(help ?? "", error.Help ?? "");
    }
}
