using CsCheck;
using KarmaJit.Guests;
using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Machines.Lab;

public class LabAssemblerTests
{
    private static readonly SourceText Source = SourceText.Lab;

    [Theory]
    [InlineData("  0000   move r15 <- r2 if r9 != 0", "010f0209")]
    [InlineData("  0000   store [r7] <- r0", "020700")]
    [InlineData("  0000   load r0 <- [r12]", "03000c")]
    [InlineData("  0000   loadimm r6 <- #-32768", "04060080")]
    [InlineData("  0000   loadimm r6 <- #32767", "0406ff7f")]
    [InlineData("  0000   sub r3 <- r4 - r5", "05030405")]
    [InlineData("  0000   out r8", "0608")]
    [InlineData("  0000   exit", "07")]
    [InlineData("  0000   out_number r14", "080e")]
    [InlineData("  ???? b'a;\\\\\\n'", "613b5c0a")]
    [InlineData("  ???? b\"it's\"", "69742773")]
    [InlineData("  ???? b'\\'\"\\t'", "272209")]
    [InlineData("  ???? [0, 200, 255]", "00c8ff")]
    public void A_listing_line_and_its_bytes_give_each_other(string line, string hex)
    {
        Assert.Equal(hex, Convert.ToHexStringLower(Source.Load(line).Image.ToFile()));
        Assert.Equal(line + "\n", Source.Disassemble(Source.LoadImage(Convert.FromHexString(hex))));
    }

    [Theory]
    [InlineData("LOADIMM R1<-#0x10 ; sixteen", "04011000")]
    [InlineData("a:\r\nb:\tloadimm\u00a0r1 <- #c\r\nc:", "04010400")]
    [InlineData("b'\\x1b\\0\\101'\n[]\n[1,2,]", "1b00410102")]
    [InlineData("", "")]
    public void Handwritten_forms_are_accepted(string source, string hex) =>
        Assert.Equal(hex, Convert.ToHexStringLower(Source.Load(source).Image.ToFile()));

    [Theory]
    [InlineData("exit\nlaod r1 <- [r2]", "2:1: expected an instruction, not 'laod'; did you mean 'load'?")]
    [InlineData("out r16", "1:5: expected a register from r0 to r15, not 'r16'")]
    [InlineData("load r1 <- r2", "1:12: expected '[', not 'r2'; write it as in 'load r1 <- [r2]'")]
    [InlineData("move r1 <- r2", "1:14: expected 'if', but the line ends here")]
    [InlineData("exit r1", "1:6: expected the end of the line, not 'r1'")]
    [InlineData("loadimm r1 <- #32768", "1:16: '32768' is out of range: an immediate is -32768 to 32767")]
    [InlineData("loadimm r1 <- #99999999999999999999999", "1:16: '99999999999999999999999' is out of range")]
    [InlineData("again:\nloadimm r0 <- #agian", "2:16: there is no label 'agian'; did you mean 'again'?")]
    [InlineData("a:\na:", "2:1: the label 'a' is already defined, on line 1")]
    [InlineData("sub r1 <- r2 – r3", "1:14: expected '-', not '–'; '–' (U+2013) is a typographic dash")]
    [InlineData("b'open", "1:2: the string is not closed")]
    [InlineData("b'é'", "1:3: a bytes literal holds only ASCII characters")]
    [InlineData("b'\\q'", "1:3: unknown escape '\\q'")]
    [InlineData("[1, 256]", "1:5: '256' is out of range: a byte is 0 to 255")]
    [InlineData("[1 2]", "1:4: expected ',' or ']', not '2'")]
    public void An_error_names_its_place_and_cause(string source, string error) =>
        Assert.StartsWith(error, Source.Error(source), StringComparison.Ordinal);

    [Fact]
    public void All_errors_come_in_one_run_in_line_order() =>
        Assert.Equal([1, 2, 4], Source.Errors("loadimm r0 <- #nowhere\nout\nexit\njump").Select(error => error.Line));

    [Fact]
    public void A_program_may_fill_memory_but_not_pass_it()
    {
        string full = string.Concat(Enumerable.Repeat("exit\n", 4096));
        Assert.Equal(4096, Source.Load(full).Image.ToFile().Length);
        Assert.StartsWith(
            "4097:1: the program does not fit", Source.Error(full + "exit\nexit"), StringComparison.Ordinal);
        Assert.Equal(4096, Source.LoadImage(new byte[4096]).Image.ToFile().Length);
        Assert.Equal(
            65, Assert.Throws<KarmaJit.Sources.DiagnosticException>(() => Source.LoadImage(new byte[4097])).Status);
    }

    [Fact]
    public void A_wrong_address_column_gets_one_warning_and_moves_nothing()
    {
        LoadedProgram program = Source.Load("  0000   out r1\n  0003   out r1\n  0005   exit");
        Assert.Equal("this instruction is at 0002, not 0003", Assert.Single(program.Warnings).Message);
        Assert.Equal([6, 1, 6, 1, 7], program.Image.ToFile());
    }

    [Fact]
    public void Jump_targets_and_return_sites_get_labels_and_data_stays_data()
    {
        const string Listing = """
              0000   loadimm r3 <- #at_0011
              0004   store [r2] <- r3
              0007   loadimm r0 <- #at_0012
            at_0011:
              0011   exit
            at_0012:
              0012   loadimm r3 <- #at_0012
              0016   move r0 <- r3 if r1 != 0
              0020   load r0 <- [r2]
              ???? [1, 2, 3, 4]
              ???? b'text'

            """;
        Assert.Equal(Listing, Source.Disassemble(Source.LoadImage(Source.Load(Listing).Image.ToFile())));
    }

    [Fact]
    public void Any_image_survives_a_trip_through_its_listing() =>
        Gen.OneOf(Gen.Byte[0, 8], Gen.Byte[0, 40], Gen.Byte).Array[0, 80].Select(Gen.Bool).Check(
            3000,
            (image, listing) =>
                Assert.Equal(image, Source.Load(Source.Disassemble(Source.LoadImage(image), listing)).Image.ToFile()));
}
