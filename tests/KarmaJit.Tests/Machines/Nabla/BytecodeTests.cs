using System.Text;
using KarmaJit.Guests;
using KarmaJit.Machines.Nabla;

namespace KarmaJit.Tests.Machines.Nabla;

public sealed class BytecodeTests
{
    private const string NoConstants = "5c0000000000000000";
    private const string Entry = "600000000000000000";
    private const string Function = "f400000000000008 00ffffffffffffff f8ffffffffffffff";
    private const string End = "64ffffffffffffff";

    [Fact]
    public void A_file_cut_anywhere_is_refused()
    {
        byte[] file = File.ReadAllBytes(Solace.Recorded("reg_stack.bin"));
        Assert.All(
            Enumerable.Range(1, file.Length - 1),
            length => Assert.Contains("cut short", Solace.Errors(file[..length]).Single().Message));
    }

    [Fact]
    public void Whatever_follows_the_end_marker_is_ignored() => Assert.Equal(
        Hex(NoConstants + Entry + Function + End),
        Solace.Load(Hex(NoConstants + Entry + Function + End + "ff0102")).Image.ToFile());

    [Theory]
    [InlineData("5c00ffffffffffffff", "the global stack holds only 10000")]
    [InlineData("5c0000000000000001 99", "byte 9 is 0x99, where constant 1 of 1 should be")]
    [InlineData(NoConstants + "61", "where the function header should be")]
    [InlineData(NoConstants + Entry + End, "the entry point is function 0, but the file has 0")]
    [InlineData(NoConstants + "600000000100000000" + Function + End, "the entry point is function 4294967296")]
    [InlineData(NoConstants + Entry + "f400000000000001 00ffffffffffffff", "every instruction takes 8")]
    [InlineData(NoConstants + Entry + "f4fffffffffffff8", "cut short")]
    [InlineData(NoConstants + Entry + "f400000000000000" + End, "where the end of function 0 should be")]
    [InlineData(NoConstants + Entry + Function + "00", "where a function or the end marker should be")]
    public void A_malformed_file_is_explained(string hex, string message) =>
        Assert.Contains(message, Solace.Errors(Hex(hex)).Single().Message);

    [Fact]
    public void A_program_past_the_instruction_limit_is_refused() => Assert.Contains(
        "more than 1048576 instructions",
        Solace.Errors([.. Hex(NoConstants + Entry + "f400000000800000"), .. new byte[8 << 20]]).Single().Message);

    [Theory]
    [InlineData("a.asm", "; note\n.init main\n", nameof(Claim.Certain))]
    [InlineData("a.txt", "<main:\n>\n", nameof(Claim.Certain))]
    [InlineData("a.asm", "start:\n  HLT ; .init\n", nameof(Claim.Possible))]
    [InlineData("a.txt", "start:\n", nameof(Claim.No))]
    [InlineData("a.krm", ".init main\n", nameof(Claim.No))]
    public void A_source_is_claimed_only_for_what_it_holds(string path, string text, string claim) =>
        Assert.Equal(claim, NablaGuest.Instance.Recognize(path, Encoding.UTF8.GetBytes(text)).ToString());

    [Theory]
    [InlineData(NoConstants + Entry + Function + End, nameof(Claim.Certain))]
    [InlineData(NoConstants + Entry + Function, nameof(Claim.Possible))]
    [InlineData("0102030405060708", nameof(Claim.No))]
    public void A_binary_is_claimed_only_for_what_it_holds(string hex, string claim) =>
        Assert.Equal(claim, NablaGuest.Instance.Recognize("a.bin", Hex(hex)).ToString());

    private static byte[] Hex(string text) => Convert.FromHexString(text.Replace(" ", ""));
}
