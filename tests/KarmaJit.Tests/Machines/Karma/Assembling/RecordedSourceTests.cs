using KarmaJit.Guests;
using KarmaJit.Machines;
using KarmaJit.Runtime.Machines.Karma;
using KarmaJit.Sources;
using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Machines.Karma.Assembling;

public class RecordedSourceTests
{
    private static readonly string Rejected = Checkout.PathOf("tests", "conformance", "rejected");

    private static readonly Dictionary<string, (int Line, string Says)> Refusals = new()
    {
        ["address-negative"] = (3, "out of range"),
        ["address-too-large"] = (3, "out of range"),
        ["bad-octal"] = (3, "octal"),
        ["char-too-long"] = (4, "no numeric escapes"),
        ["comma-between-operands"] = (3, "a comma between operands"),
        ["double-out-of-range"] = (4, "too large for a double"),
        ["end-missing"] = (3, "no 'end'"),
        ["end-twice"] = (5, "only one 'end'"),
        ["extra-operand"] = (3, "takes a register and an address"),
        ["immediate-too-large"] = (3, "-524288 to 524287"),
        ["include-after-code"] = (4, "must come before"),
        ["include-missing-file"] = (2, "no such file"),
        ["label-as-immediate"] = (3, "la r0 main"),
        ["label-before-end"] = (4, "no instruction or constant after it"),
        ["label-redefined"] = (4, "defined twice"),
        ["label-undefined"] = (3, "not defined"),
        ["label-uppercase"] = (4, "write 'done'"),
        ["labels-consecutive"] = (3, "two labels in a row"),
        ["missing-operand"] = (3, "mov r0 r1 0"),
        ["modifier-too-small"] = (3, "-32768 to 32767"),
        ["ret-without-operand"] = (3, "ret 0"),
        ["string-cut-by-hash"] = (4, @"\#"),
        ["uint64-too-large"] = (4, "64 bits"),
        ["unknown-command"] = (3, "unknown instruction 'nop'"),
        ["unknown-register"] = (3, "not a register"),
    };

    private static readonly string[] Extensions =
        ["comma-between-operands", "label-as-immediate", "label-before-end", "label-uppercase", "labels-consecutive"];

    public static TheoryData<string> RejectedSources =>
        [.. Directory.GetFiles(Rejected).Select(Path.GetFileNameWithoutExtension)];

    [Fact]
    public void Every_conformance_source_assembles_to_its_image() => Assert.All(KarmaSource.ConformanceCases(), path =>
    {
        var image = (KarmaImage)ProgramLoader.Load(
            path, new LoadOptions { DefaultDialect = KarmaSource.DialectOf(path) }).Image;
        byte[] recorded = File.ReadAllBytes(Path.ChangeExtension(path, ".a"));
        int padding = image.Dialect.EntryOffset + 12;

        Assert.Equal(KarmaSource.DialectOf(path), image.Dialect.Name);
        Assert.Equal(recorded[..padding], image.ToFile()[..padding]);
        Assert.Equal(recorded[KarmaImage.HeaderBytes..], image.ToFile()[KarmaImage.HeaderBytes..]);
    });

    [Theory]
    [MemberData(nameof(RejectedSources))]
    public void A_source_that_the_original_rejects_gets_one_error_at_the_right_line_if_it_must_be_portable(string name)
    {
        foreach (string dialect in new[] { "framed", null })
        {
            string path = Path.Combine(Rejected, name + ".krm");
            var options = new LoadOptions { Dialect = dialect };
            var refusal = Assert.Throws<DiagnosticException>(
                () => ProgramLoader.Load(path, options with { IsPortable = true }));

            Diagnostic error = Assert.Single(refusal.Diagnostics);
            Assert.Equal((65, Refusals[name].Line), (refusal.Status, error.Line));
            Assert.Contains(Refusals[name].Says, $"{error.Message} {error.Help}");
            Assert.Equal(
                Extensions.Contains(name) ? null : error.Message,
                Record.Exception(() => ProgramLoader.Load(path, options))?.Message);
        }
    }

    [Fact]
    public void Commas_between_operands_are_accepted_as_the_specification_shows_them() =>
        Assert.Equal(
            [0x27000001u, 0x01000000u],
            KarmaSource.Image(File.ReadAllText(Path.Combine(Rejected, "comma-between-operands.krm"))).Words);
}
