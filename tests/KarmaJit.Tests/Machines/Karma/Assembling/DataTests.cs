using KarmaJit.Guests;
using KarmaJit.Runtime.Machines.Karma;
using KarmaJit.Runtime.Settings;
using KarmaJit.Sources;
using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Machines.Karma.Assembling;

public class DataTests
{
    [Theory]
    [InlineData("uint32 5, 3, 8", new uint[] { 0, 5, 3, 8 })]
    [InlineData("uint32 100,200,-1", new uint[] { 0, 100, 200, 0xffffffff })]
    [InlineData("uint64 1, -1, 1 << 63", new uint[] { 1, 1, 0, 0xffffffff, 0xffffffff, 0, 0x80000000 })]
    [InlineData("double 1, -2", new uint[] { 2, 0, 0x3ff00000, 0, 0xc0000000 })]
    [InlineData("char 'a', ',', ''', '\\n', ';', 0", new uint[] { 3, 'a', ',', '\'', '\n', ';', 0 })]
    [InlineData("char ';', 'a' + 1 ; early", new uint[] { 3, ';', 'b' })]
    [InlineData(".data 5, 6 | .const 3, 4 | .word 1, 2", new uint[] { 1, 2, 3, 4, 5, 6 })]
    [InlineData("one: .word 7 | two: .word 8 | .const two, one, two + 5", new uint[] { 7, 8, 1, 0, 6 })]
    [InlineData("a: uint32 b, . | b: uint64 a", new uint[] { 0, 4, 2, 1, 1, 0 })]
    public void A_list_gives_one_type_word_and_adjacent_values(string source, uint[] words) =>
        Assert.Equal(words, ((KarmaImage)KarmaSource.Brief(source).Image).Words);

    [Theory]
    [InlineData("string \"a\", \"b\"", new uint[] { 4, 'a', '"', ',', ' ', '"', 'b', 0 })]
    [InlineData("char ','", new uint[] { 3, ',' })]
    [InlineData("char '\\'", new uint[] { 3, '\\' })]
    [InlineData("double nan(1,2)", new uint[] { 2, 0, 0x7ff80000 })]
    [InlineData("uint32 0x100000005", new uint[] { 0, 5 })]
    [InlineData("lc,r0,,5,", new uint[] { 0x27000005 })]
    [InlineData("ret 0 | .: jmp .", new uint[] { 0x34000000, 0x1e000001 })]
    [InlineData("ret 0 | a: | .stack 9 | uint32 7 | jmp a", new uint[] { 0x34000000, 0x1e000003, 0, 7 })]
    public void A_line_that_only_looks_like_a_new_form_keeps_its_words(string source, uint[] words) =>
        Assert.Equal(words, ((KarmaImage)KarmaSource.Brief(source).Image).Words);

    [Fact]
    public void Reserved_words_lie_after_everything_in_source_order_and_not_in_the_image()
    {
        LoadedProgram program = KarmaSource.Brief(
            "a: .space 10 | .word a, b, c, d | b: .space n * 2 | uint32 1 | .data 2 | c: .space 1 | d: | .equ n 3");

        Assert.Equal([7, 17, 23, 24, 0, 1, 2], ((KarmaImage)program.Image).Words);
        Assert.Equal(512 + (7 * 4), program.Image.ToFile().Length);
    }

    [Fact]
    public void Reserved_words_start_as_zero_and_may_be_written_even_under_strict() => Assert.Equal(
        "07",
        Outcome.OnEveryEngine(
            KarmaSource.Brief("""
                a: .space 100000
                load r0 a+99999 | syscall r0 PRINTINT
                lc r0 7 | store r0 a+2 | lc r1 2 | loadr r2 r1 a | syscall r2 PRINTINT | syscall r0 EXIT
                """),
            new RunSettings { Strict = true }).Output);

    [Fact]
    public void Reserved_words_may_fill_memory_but_not_pass_it()
    {
        Assert.Single(KarmaSource.Image("ret 0\n.space 0x80000\n.space 0x7ffff\nend 0").Words);

        Diagnostic error = Assert.Single(KarmaSource.Errors("ret 0\n.space 0x80000\n.space 0x80000\nend 0"));
        Assert.Equal((3, "this reserves 524288 words, and 524287 are left"), (error.Line, error.Help));
        Assert.Contains("does not fit", error.Message);
    }

    [Theory]
    [InlineData("ret 0 | a: b: c:ret 0 | .word a, b, c", new uint[] { 1, 1, 1 })]
    [InlineData("ret 0 | a: | b: | c: uint32 0 | .const a, b, c", new uint[] { 2, 2, 2 })]
    [InlineData(".L1: ret 0 | .l1: ret 0 | Add: .word .L1, .l1, Add", new uint[] { 0, 1, 2 })]
    [InlineData(".const 0, last, 0 | ret 0 | last:", new uint[] { 0, 1, 0 })]
    [InlineData("ret 0 | first: .const 0, last - first, 0 | last:", new uint[] { 0, 3, 0 })]
    public void Labels_may_stand_in_a_row_and_at_the_end_and_have_capitals(string source, uint[] lastWords) =>
        Assert.All(
            ["early", "classic", "framed"],
            dialect => Assert.Equal(lastWords, ((KarmaImage)KarmaSource.Brief(source, dialect).Image).Words[^3..]));

    [Theory]
    [InlineData("uint32 5 3 8", "commas part the values")]
    [InlineData("uint32 5 -3", "could be one value or two")]
    [InlineData("uint32 5,, 3", "a number is missing")]
    [InlineData(".word 5,", "a number is missing")]
    [InlineData("char 'a', 256", "a char is from 0 to 255")]
    [InlineData("char a", "between ' and '")]
    [InlineData("double 1, x", "'x' is not a double")]
    [InlineData(".space", "takes a number of words")]
    [InlineData(".space 4, 1", "all start as zero")]
    [InlineData(".space -1", "out of range")]
    [InlineData("a: .space b - a\nb: .space 1", "cannot depend on what lies after it")]
    [InlineData(".zero 4", "'a: .space 10'")]
    public void An_error_names_its_cause(string source, string says)
    {
        Diagnostic error = Assert.Single(KarmaSource.Errors(source + "\nend 0"));

        Assert.Contains(says, $"{error.Message} {error.Help}");
    }
}
