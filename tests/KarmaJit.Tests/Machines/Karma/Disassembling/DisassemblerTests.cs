using CsCheck;
using KarmaJit.Bench.Tiny;
using KarmaJit.Guests;
using KarmaJit.Machines;
using KarmaJit.Machines.Karma;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.Machines.Karma;
using KarmaJit.Runtime.Programs;
using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Machines.Karma.Disassembling;

public class DisassemblerTests
{
    private const string Source = """
        text: string "a\#\n"
        half: double 0.5
        twice: add r0 r0 0
            ret 0
        start: la r0 text
        again: calli twice
            jne again
            load r1 0x5000
        end start
        """;

    [Fact]
    public void An_image_gets_labels_and_typed_constants() => Assert.Equal(
        """
        # Karma, classic dialect

        fn_0:
            add r0 r0 0
            ret 0

        main:
            la r0 data_7
        loc_3:
            calli fn_0
            jne loc_3
            load r1 0x5000

        data_7:
            string "a\#\n"
            double 0.5
        end main

        """,
        Disassemble(KarmaSource.Image(Source)));

    [Fact]
    public void A_listing_shows_every_word_and_keeps_the_sources_labels()
    {
        LoadedProgram program = KarmaSource.Load("start: load r1 n\nn: uint32 7\nend start", "framed");

        Assert.Equal(
            """
                             .dialect framed

                             start:
            00000  2a100002      load r1 n

                             n:
            00001  00000000      uint32 7
            00002  00000007
                             end start

            """,
            Disassemble(program.Image, program.Map, listing: true));
    }

    [Fact]
    public void A_source_keeps_its_arrays_its_reserved_words_and_its_origins()
    {
        const string Compiled = """
            # Karma, classic dialect
            .file 1 "a \"b\".py"

            .L1:
            main:
                .loc 1 12
                load r0 items+2
                .loc 1 0
                store r0 spare+1
            table:
                .word 0x00000000

            items:
                uint32 5, 3, 2
            halves:
                double 0.5, 1.5
            letters:
                char 'a', 0
            raw:
                .const 0x00000000
                .const 0x00000004
            spare:
                .space 10
                .space 2
            top:
            end main

            """;
        LoadedProgram program = KarmaSource.Load(Compiled);

        Assert.Equal(Compiled, Disassemble(program.Image, program.Map));
        Assert.Equal(program.Image.ToFile(), KarmaSource.Image(Disassemble(program.Image)).ToFile());
    }

    [Fact]
    public void What_a_compiler_wrote_assembles_back() => Assert.All(Enumerable.Range(0, 6), seed =>
    {
        string[] lines = TinyCompiler.Compile(TinySource.Read("routes"), new Conventions(seed), "routes.tiny");
        LoadedProgram program = KarmaSource.Load(string.Join('\n', lines));

        LoadedProgram again = KarmaSource.Load(Disassemble(program.Image, program.Map));

        Assert.Equal(program.Image.ToFile(), again.Image.ToFile());
        Assert.Equal(program.Map.Data, again.Map.Data);
        Assert.Equal(program.Map.Origins.Where(line => line.Line > 0), again.Map.Origins.Where(line => line.Line > 0));
    });

    [Fact]
    public void Every_conformance_image_assembles_back_from_plain_source() =>
        Assert.All(KarmaSource.ConformanceCases(), path =>
        {
            var options = new LoadOptions { Dialect = KarmaSource.DialectOf(path) };
            LoadedProgram program = ProgramLoader.Load(path, options);
            GuestImage image = ProgramLoader.Load(Path.ChangeExtension(path, ".a"), options).Image;

            Assert.Equal(image.ToFile(), KarmaSource.Image(Disassemble(image)).ToFile());
            Assert.Equal(image.ToFile(), KarmaSource.Image(Disassemble(program.Image, program.Map)).ToFile());
            Assert.DoesNotMatch(@"(?m)^\s*\.(word|const|data|stack|entry) ", Disassemble(image));
        });

    [Fact]
    public void Any_image_assembles_back_with_no_option()
    {
        Gen<uint> small = Gen.UInt[0, 40];
        Gen<uint> instruction = Gen.OneOf(
            Gen.UInt,
            Gen.Select(Gen.UInt[0, 55], Gen.OneOf(small, Gen.UInt[0, 0xffffff]), (code, rest) => (code << 24) | rest));
        Gen<uint> character = Gen.OneOf(Gen.UInt[0, 255], Gen.Char["\\#\"';:, \nnr"].Select(c => (uint)c));
        Gen<uint[]> constant = Gen.OneOf(
            Gen.OneOf(Gen.UInt[0, 4], Gen.UInt).Array[1, 3],
            character.Select(c => new uint[] { 3, c }),
            character.Array[0, 5].Select(text => (uint[])[4, .. text, 0]),
            Gen.Char[(char)0x80, char.MaxValue].Select(
                c => (uint[])[4, .. System.Text.Encoding.UTF8.GetBytes([c]).Select(b => (uint)b), 0]),
            Gen.Select(
                Gen.OneOf(small, Gen.UInt),
                Gen.OneOf(Gen.UInt, Gen.OneOf<uint>(0, 0x80000000, 0x7ff00000, 0xfff80000)),
                (low, high) => new uint[] { 2, low, high }));
        Gen<KarmaImage> images =
            from dialect in Gen.OneOf(Dialect.Early, Dialect.Classic, Dialect.Framed)
            from code in instruction.Array[0, 12]
            from constants in constant.Array[0, 5].Select(all => all.SelectMany(words => words).ToArray())
            from data in Gen.UInt.Array[0, dialect.HasFrames ? 0 : 2]
            from entry in Gen.OneOf(small, Gen.UInt)
            from stack in Gen.OneOf(Gen.Const(KarmaImage.DefaultStack), Gen.Const(KarmaImage.ProcessorId), Gen.UInt)
            select new KarmaImage(
                dialect, [.. code, .. constants, .. data], (uint)code.Length, (uint)constants.Length, entry, stack);

        var random = new PCG(1, 1);
        for (int round = 0; round < 10_000; round++)
        {
            KarmaImage image = images.Generate(random, null, out _);
            string source = Disassemble(KarmaSource.Load(image.ToFile()).Image);
            Assert.True(image.ToFile().SequenceEqual(KarmaSource.Image(source).ToFile()), source);
        }
    }

    [Fact]
    public void A_string_too_long_for_a_line_still_assembles_back()
    {
        var image = new KarmaImage(Dialect.Classic, [4, .. Enumerable.Repeat((uint)'#', 40_000), 0], 0, 40_002, 0);

        Assert.Equal(image.Words, KarmaSource.Image(Disassemble(image)).Words);
    }

    private static string Disassemble(GuestImage image, SourceMap map = null, bool listing = false)
    {
        using var text = new StringWriter();
        KarmaGuest.Instance.Disassemble(image, map, listing, text);
        return text.ToString();
    }
}
