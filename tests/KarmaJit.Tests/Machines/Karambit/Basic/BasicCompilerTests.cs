using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Machines.Karambit.Basic;

public class BasicCompilerTests
{
    [Theory]
    [InlineData("", "")]
    [InlineData("PRINTC 65  # an 'A'\nPRINT \"#\"# a hash", "A#")]
    [InlineData("let a=66\nLet B=a-1\nprintc b", "A")]
    [InlineData("PRINT \"a:b;c # d REM e\"\nREM note: PRINT \"x\"\nrem: more\nhere: # nothing", "a:b;c # d REM e")]
    [InlineData("PRINT \"top\"\nstart: PRINT \"!\"", "top!")]
    [InlineData("IF A = 0 THEN LET B = 49\nIF A <> 0 THEN LET B = 50\nPRINTC B", "1")]
    [InlineData(
        "IF A = 0 THEN IF B = 1 THEN END\nIF A = 1 THEN IF B = 0 THEN GOTO out\nIF 0 = A - B THEN PRINT \"y\"\nout:",
        "y")]
    [InlineData("IF A = 0 THEN REM nothing\nGOTO end\nPRINT \"no\"\nend: END", "")]
    public void A_program_prints(string source, string output)
    {
        Outcome outcome = Run(source);
        Assert.Equal((0, output), (outcome.Status, outcome.Output));
    }

    [Fact]
    public void Plot_takes_any_three_expressions() =>
        Assert.Equal(
            "     *",
            Run("LET A = 2\nLET B = 3\nLET C = 45\nPLOT A + B, B - A, C - B\nRENDER").Output.Split('\n')[1].TrimEnd());

    [Fact]
    public void Variables_and_strings_lie_where_the_memory_map_says()
    {
        byte[] memory = Run("LET A = 1\nLET Z = 2\nPRINT \"a\"\nPRINT \"a\"").Memory;
        Assert.Equal((1, 2), (memory[0x100], memory[0x119]));
        Assert.Equal("a\0a\0"u8.ToArray(), memory[0x3000..0x3004]);
    }

    [Fact]
    public void Strings_make_way_for_long_code() =>
        Assert.Equal(
            "<>",
            Run("PRINT \"<\"\n" + string.Concat(Enumerable.Repeat("LET A = B + C\n", 800)) + "PRINT \">\"").Output);

    [Fact]
    public void A_program_larger_than_memory_gets_one_error() => Assert.Contains(
        "the program does not fit",
        SourceText.Basic.Error(string.Concat(Enumerable.Repeat("IF A = B THEN PRINT \"\"\n", 4000))),
        StringComparison.Ordinal);

    [Theory]
    [InlineData("CLS\nPRNT \"a\"", "2:1: unknown statement 'PRNT'; did you mean 'PRINT'?")]
    [InlineData("A = 1", "1:1: unknown statement 'A'; an assignment starts with LET")]
    [InlineData("10 CLS", "1:1: unknown statement '10'; there are no line numbers")]
    [InlineData("LET AB = 1", "1:5: expected a variable, not 'AB'")]
    [InlineData("LET А = 1", "1:5: expected a variable, not 'А'; 'А' (U+0410) is a Cyrillic letter")]
    [InlineData("LET A = 256", "1:9: '256' is out of range: a number is 0 to 255")]
    [InlineData("LET A = 1 + B", "1:11: '+' cannot stand here; an expression is")]
    [InlineData("LET A = B + C + 1", "1:15: '+' cannot stand here")]
    [InlineData("LET A = B * 2", "1:11: '*' cannot stand here")]
    [InlineData("LET A =", "1:8: expected a number or a variable, but the line ends here")]
    [InlineData("IF A < 1 THEN END", "1:6: expected '=' or '<>', not '<'")]
    [InlineData("IF A = 1 GOTO x", "1:10: expected 'THEN', not 'GOTO'")]
    [InlineData("IF A = 1 THEN", "1:14: expected a statement after THEN")]
    [InlineData("PLOT 1, 2", "1:10: expected ',', but the line ends here; 'PLOT' takes 3 values")]
    [InlineData("PRINT A", "1:7: expected a string in quotes, not 'A'; to print the character")]
    [InlineData("LET A = 1 : CLS", "1:11: expected the end of the line, not ':'; put each statement")]
    [InlineData("GOTO nowhere", "1:6: there is no label 'nowhere'")]
    public void An_error_names_its_place_and_cause(string source, string error) =>
        Assert.StartsWith(error, SourceText.Basic.Error(source), StringComparison.Ordinal);

    [Theory]
    [InlineData("dd\e[C\e[Cddq", "Coins: 1 of 5.  Move: WASD or arrows.  Quit: Q.\n")]
    [InlineData("adadadadadadadadadadadadadadadadadadadadad", "The ghost got you.\n")]
    [InlineData(
        "ddddddaaaaaaaaaaaaawwwaaaaaaaaaaddssdsddwdddddddddddddddaaaassas"
            + "aaaaaaaasssswwwwwwwwwwwwdddddddddddddddddddddddd",
        "You win!\n")]
    public void The_game_can_be_left_lost_and_won(string keys, string ending)
    {
        Outcome outcome = Run(File.ReadAllText(Checkout.PathOf("samples", "karambit", "chase.tb")), keys);
        Assert.Equal(0, outcome.Status);
        Assert.EndsWith(ending, outcome.Output, StringComparison.Ordinal);
    }

    private static Outcome Run(string source, string input = "") =>
        Outcome.OnEveryEngine(SourceText.Basic.Load(source), input: input);
}
