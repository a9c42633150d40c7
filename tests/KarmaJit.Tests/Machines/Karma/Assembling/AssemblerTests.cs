using System.Text;
using KarmaJit.Guests;
using KarmaJit.Machines.Karma;
using KarmaJit.Runtime.Machines.Karma;
using KarmaJit.Sources;
using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Machines.Karma.Assembling;

public class AssemblerTests
{
    private const string Clean =
        "text: string \"a b\"\nmain:\n    la r0 text\n    mov r1 r0 -1\n    syscall r0 0\nend main\n";

    [Theory]
    [InlineData("\n", "\r\n")]
    [InlineData("    ", "\t")]
    [InlineData(" r", "\u00a0r")]
    [InlineData("main:\n    ", "\u200bmain:")]
    [InlineData("r0 ", "r0, ")]
    [InlineData("r1 r0 -1", "r1,r0,-1")]
    [InlineData("mov r1 r0", "MOV R1 R0")]
    [InlineData("string", "String")]
    [InlineData("end main\n", "END main")]
    [InlineData("end main\n", "end main\n\n# конец\n\u001a")]
    public void A_source_as_people_type_it_gives_the_clean_image(string clean, string typed) =>
        Assert.Equal(KarmaSource.Image(Clean).ToFile(), KarmaSource.Image(Clean.Replace(clean, typed)).ToFile());

    [Theory]
    [InlineData("ret 0", "classic")]
    [InlineData("ret 0 ; why", "early")]
    [InlineData("ret 0 # a; b", "classic")]
    [InlineData("ret 0 ; prc 0", "early")]
    [InlineData("char ';'", "classic")]
    [InlineData("string \"say \"a\"; then b\"", "classic")]
    [InlineData("string \"a; b\" ; why", "early")]
    [InlineData("f: PRC 0", "framed")]
    [InlineData("prc: jmp prc", "classic")]
    [InlineData(".dialect framed\nret 0", "framed")]
    public void The_dialect_is_told_from_the_source(string source, string dialect) =>
        Assert.Equal(dialect, KarmaSource.Image(source + "\nend 0").Dialect.Name);

    [Theory]
    [InlineData("ret 0", "framed")]
    [InlineData("ret 0 ;", "early")]
    public void The_default_dialect_settles_only_what_the_source_does_not(string source, string dialect)
    {
        LoadedProgram program = KarmaGuest.Instance.Load(
            "a", Encoding.UTF8.GetBytes(source + "\nend 0"), new LoadOptions { DefaultDialect = "framed" });

        Assert.Equal(dialect, ((KarmaImage)program.Image).Dialect.Name);
    }

    [Theory]
    [InlineData("string \"я;\" ; why", new uint[] { 4, 0xd1, 0x8f, ';', 0 })]
    [InlineData("char ''' ; why", new uint[] { 3, '\'' })]
    [InlineData("Big: dtoid r1 r2 0 ; why\njmp Big", new uint[] { 0x16120000, 0x1e000000 })]
    [InlineData(
        "a: .data -1\nb: .const 7\n.word 0xff000000\nla r0 a\nla r0 b",
        new uint[] { 0xff000000, 0x28000004, 0x28000003, 7, 0xffffffff })]
    public void A_line_gives_these_words(string source, uint[] words) =>
        Assert.Equal(words, KarmaSource.Image(source + "\nend 0").Words);

    [Theory]
    [InlineData("0x1p-1074", 1UL)]
    [InlineData("0x1p-1075", 0UL)]
    [InlineData("0x1.0000000000000000000001p-1075", 1UL)]
    [InlineData("0x3p-1075", 2UL)]
    [InlineData("0x1.00000000000008p0", 0x3ff0000000000000UL)]
    [InlineData("0x1.00000000000018p0", 0x3ff0000000000002UL)]
    [InlineData("0x1.000000000000080000000001p0", 0x3ff0000000000001UL)]
    [InlineData("0x1.fffffffffffffp1023", 0x7fefffffffffffffUL)]
    [InlineData("0x100000000000000000000", 0x44f0000000000000UL)]
    [InlineData("-0x.8P+1", 0xbff0000000000000UL)]
    [InlineData("0x1p-99999999999999999999", 0UL)]
    [InlineData("-0", 0x8000000000000000UL)]
    [InlineData("-nan(5)", 0xfff8000000000005UL)]
    public void A_double_is_rounded_as_strtod_rounds_it(string literal, ulong bits) =>
        Assert.Equal([2, (uint)bits, (uint)(bits >> 32)], KarmaSource.Image($"double {literal}\nend 0").Words);

    [Theory]
    [InlineData("mоv r0 r1 0", "'о' (U+043E) is a Cyrillic letter that looks like the Latin 'o'")]
    [InlineData("string “hi”", "curly quote")]
    [InlineData("string \"hi”", "curly quote")]
    [InlineData("lc r0 –1", "typographic dash")]
    [InlineData("\e[32mret 0", "colour code")]
    [InlineData("laod r0 5", "did you mean 'load'?")]
    [InlineData("loop: jmp lop", "did you mean 'loop'?")]
    [InlineData("load r0 r14 1", "write 'loadr r0 r14 1'; but 'r14 1' is the return address")]
    [InlineData("store2 r0 r3 1", "write 'storer2 r0 r3 1'")]
    [InlineData("add r0 5", "write 'addi r0 5'")]
    [InlineData("cmpi r0 r1", "write 'cmp r0 r1 0'")]
    [InlineData("lc r0 5 // five", "not with '//'")]
    [InlineData("prc 0 ; why", "not with ';'")]
    [InlineData("la r0 0 ; why", "read as early because of the ';' at test.krm:1")]
    [InlineData("syscall r0 7", "no system call 7")]
    [InlineData("add: ret 0", "reserved word")]
    [InlineData("loop : ret 0", "a colon right after its name")]
    [InlineData("1st: ret 0", "cannot be a label")]
    [InlineData("double 2,5", "the decimal separator is a point")]
    [InlineData("double 0x1p1024", "too large")]
    [InlineData("uint32 1,000", "not a number")]
    [InlineData("char 'я'", "several bytes")]
    [InlineData("prc 0\n.data 1", "no data segment")]
    public void An_error_names_its_cause(string source, string says)
    {
        Diagnostic error = Assert.Single(KarmaSource.Errors(source + "\nend 0"));

        Assert.Contains(says, $"{error.Message} {error.Help}");
    }

    [Theory]
    [InlineData("prc 0\nsyscall r0 7", 2, "no system call 7")]
    [InlineData("calli f ;\ncalli f\nf: loadr r0 r14 1", 3, "loading its return address")]
    [InlineData("# classic, surely\nlc r0 1;", 2, "makes the program early")]
    [InlineData("string \"a\u00a0b\"", 1, "no-break")]
    public void A_likely_mistake_gets_one_warning(string source, int line, string says)
    {
        Diagnostic warning = Assert.Single(KarmaSource.Load(source + "\nend 0").Warnings);

        Assert.Equal((true, line), (warning.IsWarning, warning.Line));
        Assert.Contains(says, warning.Message);
    }

    [Fact]
    public void Windows_1251_is_taken_in_a_comment_and_refused_in_a_string()
    {
        Encoding windows = CodePagesEncodingProvider.Instance.GetEncoding(1251);

        Assert.Equal(
            KarmaSource.Image(Clean).ToFile(), KarmaSource.Load(windows.GetBytes("# привет\n" + Clean)).Image.ToFile());
        Assert.Contains(
            "not in UTF-8", Assert.Single(KarmaSource.Errors(windows.GetBytes("string \"привет\"\nend 0"))).Message);
    }

    [Fact]
    public void Only_a_framed_program_may_go_on_after_its_end()
    {
        Assert.Single(KarmaSource.Image("end 0\nret 0", "framed").Words);
        Assert.Contains("must be last", Assert.Single(KarmaSource.Errors("end 0\nret 0\nret 0")).Message);
    }

    [Fact]
    public void One_run_reports_all_errors_in_the_order_of_their_lines() =>
        Assert.Equal(
            [1, 2, 2, 3, 4],
            KarmaSource.Errors("jmp nowhere\nmov r16 r0 99999\nnop\nend missing").Select(error => error.Line));

    [Fact]
    public void A_flood_of_errors_is_cut_short()
    {
        IReadOnlyList<Diagnostic> errors = KarmaSource.Errors(string.Concat(Enumerable.Repeat("nop\n", 5000)));

        Assert.Equal((101, "stopped after 100 errors"), (errors.Count, errors[^1].Message));
    }

    [Fact]
    public void A_program_may_fill_memory_but_not_pass_it()
    {
        string full = string.Concat(Enumerable.Repeat($"string \"{new string('x', 1022)}\"\n", 1024));

        Assert.Equal(1 << 20, KarmaSource.Image(full + "end 0").Words.Length);
        Assert.Contains("does not fit", Assert.Single(KarmaSource.Errors(full + "ret 0\nend 0")).Message);
    }

    [Fact]
    public void The_map_ties_instructions_and_constants_to_labels_and_lines()
    {
        LoadedProgram program = KarmaSource.Load(Clean);

        Assert.Equal(
            ["main, test.krm:3", "main+1, test.krm:4", "main+2, test.krm:5", null, "text, test.krm:1"],
            new uint[] { 0, 1, 2, 3, 4 }.Select(program.Map.Describe));
    }
}
