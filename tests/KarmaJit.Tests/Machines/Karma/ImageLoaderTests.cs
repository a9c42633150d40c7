using KarmaJit.Guests;
using KarmaJit.Machines.Karma;
using KarmaJit.Runtime.Machines.Karma;
using KarmaJit.Sources;
using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Machines.Karma;

public class ImageLoaderTests
{
    [Theory]
    [InlineData(new[] { 39, 1 }, 0, 0, "classic", false)]
    [InlineData(new[] { 51 }, 0, 0, "early", false)]
    [InlineData(new[] { 51, 52 }, 0, 0, "classic", false)]
    [InlineData(new[] { 51 }, 1, 0, "classic", false)]
    [InlineData(new[] { 52 }, 1, 1, "early", false)]
    [InlineData(new[] { 40 }, 0, 0, "classic", true)]
    [InlineData(new[] { 200 }, 0, 0, "classic", true)]
    public void An_unmarked_image_is_told_by_its_segments_and_opcodes(
        int[] opcodes, int constants, int data, string dialect, bool warns)
    {
        LoadedProgram program = KarmaSource.Load(Unmarked(opcodes, constants, data));

        Assert.Equal(dialect, DialectOf(program));
        Assert.Equal(warns, program.Warnings is [{ IsWarning: true } warning] && warning.Message.Contains("--dialect"));
    }

    [Fact]
    public void The_default_dialect_settles_only_what_the_image_does_not()
    {
        var options = new LoadOptions { DefaultDialect = "early" };

        Assert.Equal("early", DialectOf(KarmaGuest.Instance.Load("a", Unmarked([40], 0, 0), options)));
        Assert.Empty(KarmaGuest.Instance.Load("a", Unmarked([40], 0, 0), options).Warnings);
        Assert.Equal("classic", DialectOf(KarmaGuest.Instance.Load("a", Unmarked([52], 0, 0), options)));
        Assert.Equal("early", DialectOf(KarmaSource.Load(Unmarked([52], 0, 0), "early")));
    }

    [Theory]
    [InlineData("early", 52)]
    [InlineData("classic", 51)]
    public void The_mark_outweighs_the_opcodes(string dialect, uint opcode) =>
        Assert.Equal(
            dialect,
            DialectOf(KarmaSource.Load(new KarmaImage(Dialect.Named(dialect), [opcode << 24], 1, 0, 0).ToFile())));

    [Theory]
    [InlineData(15, 0x0420u, "no zero byte at offset 15")]
    [InlineData(16, 5u, "not a whole number of words")]
    [InlineData(16, 8u, "truncated: it has 516 bytes, and its header promises 520")]
    [InlineData(16, 0u, "too long")]
    [InlineData(20, 0xfffffffcu, "too large")]
    [InlineData(32, 240u, "wrong processor id: the image has 240 at offset 32")]
    public void A_bad_header_is_refused_with_the_cause(int offset, uint value, string cause)
    {
        byte[] file = new KarmaImage(Dialect.Framed, [0], 1, 0, 0).ToFile();
        BitConverter.TryWriteBytes(file.AsSpan(offset), value);

        Assert.Contains(cause, Assert.Single(KarmaSource.Errors(file)).Message);
    }

    [Fact]
    public void An_image_cut_off_anywhere_is_called_truncated()
    {
        byte[] file = Unmarked([1, 1], 0, 0);

        Assert.All(
            Enumerable.Range(1, file.Length - 1),
            length => Assert.Contains("truncated", Assert.Single(KarmaSource.Errors(file[..length])).Message));
    }

    [Fact]
    public void A_dialect_that_the_header_rules_out_is_refused() =>
        Assert.Contains(
            "wrong processor id for the framed dialect",
            Assert.Single(KarmaSource.Errors(Unmarked([1], 0, 0), "framed")).Message);

    [Fact]
    public void A_binary_of_something_else_gets_one_message() =>
        Assert.Contains(
            "not a Karma image",
            Assert.Single(KarmaSource.Errors(File.ReadAllBytes(typeof(Diagnostic).Assembly.Location))).Message);

    private static string DialectOf(LoadedProgram program) => ((KarmaImage)program.Image).Dialect.Name;

    private static byte[] Unmarked(int[] opcodes, int constants, int data)
    {
        uint[] words = [.. opcodes.Select(opcode => (uint)opcode << 24), .. new uint[constants + data]];
        byte[] file = new KarmaImage(Dialect.Classic, words, (uint)opcodes.Length, (uint)constants, 0).ToFile();
        file.AsSpan(40..KarmaImage.HeaderBytes).Fill((byte)'0');
        return file;
    }
}
