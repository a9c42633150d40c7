using CsCheck;
using KarmaJit.Guests;
using KarmaJit.Machines.Karambit;
using KarmaJit.Runtime.Machines.Karambit;
using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Machines.Karambit;

public class KarambitAssemblerTests
{
    private static readonly SourceText Source = SourceText.Karambit;

    [Theory]
    [InlineData("alu")]
    [InlineData("data")]
    [InlineData("flag")]
    [InlineData("screen")]
    [InlineData("selfmod")]
    public void A_conformance_source_gives_the_recorded_image(string name) => Assert.Equal(
        File.ReadAllBytes(Checkout.PathOf("tests", "conformance", "karambit", "hlt-ff", name + ".bin")),
        Source.Load(File.ReadAllBytes(Checkout.PathOf("tests", "conformance", "karambit", name + ".asm"))).Image
            .ToFile());

    [Theory]
    [InlineData("ldi r3 0XfF", "1003ff")]
    [InlineData("a: b:LDM R1,b;x", "11010002")]
    [InlineData("Jz 513\r\n\tHLT", "320102ff")]
    [InlineData(".string \"a;b:\\\"é\" ; text", "613b623a22e900")]
    [InlineData("start: .WORD 0xbeef\n.org 0x204\n.byte 1", "efbe000001")]
    public void Source_gives_its_bytes(string source, string hex) =>
        Assert.Equal(hex, Convert.ToHexStringLower(Source.Load(source).Image.ToFile()));

    [Theory]
    [InlineData(".org 16\n_start: HLT\nstart: HLT", 17)]
    [InlineData(".org 16\nHLT\n_start: HLT", 17)]
    [InlineData(".org 0x200\nHLT\n.org 16\nHLT", 0x200)]
    [InlineData(".byte 1\n.org 16\nHLT", 16)]
    [InlineData("HLT\n.org 0x3000\n.byte 1", 0x200)]
    public void The_entry_is_start_then_underscore_start_then_the_first_place(string source, uint entry) =>
        Assert.Equal(entry, ((KarambitImage)Source.Load(source).Image).Entry);

    [Theory]
    [InlineData("HLT\nLDX R0, 1", "2:1: unknown instruction 'LDX'; did you mean 'LDI'?")]
    [InlineData(".strng \"a\"", "1:1: unknown directive '.strng'; did you mean '.string'?")]
    [InlineData("MOV R0, R4", "1:9: expected a register from R0 to R3, not 'R4'; write it as in 'MOV R1, R2'")]
    [InlineData("LDI R0", "1:7: expected a byte, but the line ends here")]
    [InlineData("LDI R0, -1", "1:9: '-1' is out of range: a byte is 0 to 255")]
    [InlineData("LDI R0, 'a'", "1:9: expected a byte, not '''")]
    [InlineData("a: LDI R0, a", "1:12: expected a byte, not 'a'; a label can only be the address")]
    [InlineData("a: STM R0, a+1", "1:13: expected the end of the line, not '+'; there are no expressions")]
    [InlineData("JMP 65536", "1:5: '65536' is out of range: an address is 0 to 65535")]
    [InlineData(".word 0x10000", "1:7: '0x10000' is out of range: a word is 0 to 65535")]
    [InlineData(".byte 1, 2", "1:10: expected the end of the line, not '2'; '.byte' takes one value")]
    [InlineData("Top: JMP top", "1:10: there is no label 'top'; did you mean 'Top'?")]
    [InlineData("a: HLT\na: HLT", "2:1: the label 'a' is already defined, on line 1")]
    [InlineData("1a: HLT", "1:1: '1a' cannot be a label")]
    [InlineData(".string \"\\t\"", "1:10: unknown escape '\\t'")]
    [InlineData(".string \"да\"", "1:10: U+0434 does not fit a byte")]
    [InlineData(".string “a”", "1:9: expected a string in \" quotes, not '“'; '“' (U+201C) is a curly quote")]
    [InlineData("СMP R0, R1", "1:1: unknown instruction 'СMP'; 'С' (U+0421) is a Cyrillic letter")]
    [InlineData(".org 0xfffe\nJMP 0", "2:1: the program does not fit")]
    [InlineData("JMP end\n.org 0xffff\nHLT\nend:", "1:5: the label 'end' lies past the end of memory")]
    public void An_error_names_its_place_and_cause(string source, string error) =>
        Assert.StartsWith(error, Source.Error(source), StringComparison.Ordinal);

    [Fact]
    public void Assembling_over_earlier_bytes_warns_and_the_later_ones_stay()
    {
        LoadedProgram program = Source.Load("a: JMP a\n.org 0x201\n.byte 7");
        Assert.Equal("this overwrites what line 1 put at the same address", Assert.Single(program.Warnings).Message);
        Assert.Equal([0x31, 7, 2], program.Image.ToFile());
    }

    [Fact]
    public void A_program_that_a_bin_cannot_describe_runs_but_is_not_written_as_one()
    {
        using var folder = new TempFolder();
        string source = folder.Write("low.asm", ".org 16\nLDI R0, 33\nSYS 0\nHLT");
        Assert.Equal(new CommandResult(0, "!", ""), Command.Run("run", source));
        CommandResult refusal = Command.Run("asm", source, "-o", folder.PathOf("low.bin"));
        Assert.Equal(65, refusal.Status);
        Assert.Contains("loaded at 0x0010", refusal.Error, StringComparison.Ordinal);
        Assert.False(File.Exists(folder.PathOf("low.bin")));
    }

    [Fact]
    public void An_image_is_shown_with_labels_strings_and_gaps()
    {
        const string Text = """
            .org 0x0200
            start:
                LDM R1, 0x0100
            at_0204:
                SYS 6
                JNZ at_0204
                HLT
            .org 0x0300
                .string "1 \"A\"\n"

            """;
        Assert.Equal(Text, Source.Disassemble(Source.LoadImage(Source.Load(Text).Image.ToFile())));
    }

    [Fact]
    public void Any_image_survives_a_trip_through_its_disassembly()
    {
        Gen<byte[]> bytes = Gen
            .OneOf(Gen.Byte[0, 3], Gen.Const((byte)0), Gen.Enum<Opcode>().Select(opcode => (byte)opcode), Gen.Byte)
            .Array[1, 60];
        Gen.Select(bytes, Gen.OneOf(0u, 0x200u, 0x10000u - 60), Gen.UInt[0, 59], Gen.Bool).Check(
            1000,
            (content, origin, entry, listing) =>
            {
                var program = new LoadedProgram(
                    KarambitGuest.Instance, KarambitGuest.ImageOf(origin, content, origin + entry));
                Assert.Equal(program.Image.Pack(), Source.Load(Source.Disassemble(program, listing)).Image.Pack());
            });
    }
}
