using KarmaJit.Guests;

namespace KarmaJit.Tests.Machines.Nabla;

public sealed class DisassemblerTests
{
    public static TheoryData<string> RecordedCases => [.. Solace.RecordedCases];

    [Theory]
    [MemberData(nameof(RecordedCases))]
    public void Recorded_bytecode_assembles_back_from_plain_solace(string name)
    {
        byte[] file = File.ReadAllBytes(Solace.Recorded(name + ".bin"));
        string source = Solace.Disassemble(Solace.Load(file).Image);
        Assert.DoesNotContain(".raw", source);
        Assert.Equal(file, Solace.Bytecode(source));
    }

    [Fact]
    public void Functions_and_labels_keep_the_names_of_their_source()
    {
        const string Source = """
            .init main
            .double c0 0.1
            .int16 c1 -2

            <helper:
            top:
                stw r1(ls) r2
                bne.d r1 r2 top
            >

            <main:
                call helper
                jmp top
            top:
            >

            """;
        LoadedProgram program = Solace.Load(Source);
        Assert.Equal(Source, Solace.Disassemble(program.Image, program.Map));
    }

    [Theory]
    [InlineData(".raw 0000000000000000", "", ".raw 0000000000000000 ; nop")]
    [InlineData(".raw fc00000000000000", "", "; unknown opcode 0xfc")]
    [InlineData(".raw e800000000ffffff", "", "; call f0")]
    [InlineData("call main | .raw e400000001ffffff", "", "; store-function f0")]
    [InlineData("", ".raw 78020a41", ".raw 78020a41")]
    [InlineData("", ".raw 7803223b41", ".raw 7803223b41")]
    [InlineData("", ".raw 747ff8000000000001", ".raw 747ff8000000000001")]
    public void What_solace_cannot_say_is_written_raw(string body, string constant, string expected)
    {
        byte[] file = Solace.Bytecode(Solace.InMain(body, constant));
        string source = Solace.Disassemble(Solace.Load(file).Image);
        Assert.Contains(expected, source);
        Assert.Equal(file, Solace.Bytecode(source));
    }

    [Fact]
    public void A_listing_shows_addresses_words_and_the_offsets_of_constants() => Assert.Equal(
        """
                                  .init f0
        $0(gs)                    .int16 c0 7
        $2(gs)                    .string c1 "x"

                                  <f0:
        0x0000  6800000000ffffff      call f0
        0x0001  6c00000003ffffff
        0x0002  e800000000ffffff
        0x0003                    >

        """,
        Solace.Disassemble(
            Solace.Load(Solace.InMain("call main", ".int16 a 7 | .string b \"x\"")).Image, listing: true));
}
