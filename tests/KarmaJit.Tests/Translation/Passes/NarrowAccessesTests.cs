using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Translation.Passes;

/// <summary>Here r0 is the address of a byte, r1 that of its cell, r2 its shift, r3 the cell and r5 a value.</summary>
public class NarrowAccessesTests
{
    private const string Find = "mov r1 r0 0 | shri r1 2 | mov r2 r0 0 | andi r2 3 | shli r2 3 | loadr r3 r1 0";
    private const string Extract = "shr r3 r2 0 | andi r3 255 | store r3 100";
    private const string Clear = "lc r4 255 | shl r4 r2 0 | not r4 0 | and r3 r4 0";
    private const string Insert = "andi r5 255 | shl r5 r2 0 | or r3 r5 0";
    private const string Toggle = "mov r4 r3 0 | shr r4 r2 0 | xor r4 r5 0 | andi r4 255 | shl r4 r2 0 | xor r3 r4 0";
    private const string Put = "storer r3 r1 0";

    [Fact]
    public void A_byte_that_is_shifted_out_of_its_cell_is_loaded_alone() =>
        Assert.Equal(["v1 = u8[widen(v0)]"], ByteAccesses($"{Find} | {Extract}"));

    [Fact]
    public void A_byte_that_is_changed_is_stored_with_its_cell() =>
        Assert.Empty(ByteAccesses($"{Find} | {Clear} | {Insert} | {Put}"));

    [Theory]
    [InlineData($"{Find} | shr r3 r2 0 | andi r3 511 | store r3 100")]
    [InlineData($"{Find} | xori r2 24 | {Extract}")]
    [InlineData($"{Find} | mov r2 r5 0 | andi r2 3 | shli r2 3 | {Extract}")]
    public void What_only_looks_like_a_byte_access_stays_a_word(string source) => Assert.Empty(ByteAccesses(source));

    [Theory]
    [InlineData($"{Clear} | {Insert}", 4000, 0x112233abu)]
    [InlineData($"{Clear} | {Insert}", 4003, 0xab223344u)]
    [InlineData(Toggle, 4001, 0x1122ab44u)]
    [InlineData(Toggle, 4002, 0x11ab3344u)]
    public void A_stored_byte_leaves_its_neighbours_and_is_read_back(string change, int address, uint cell)
    {
        var outcome = Outcome.OnEveryEngine(
            KarmaSource.Brief($"""
                syscall r0 100 | syscall r5 100 | syscall r6 100 | store r6 1000 | {Find} | {change} | {Put}
                syscall r0 100 | {Find} | {Extract} | load r7 1000 | syscall r8 0
                """),
            input: $"{address} {0x7ab} {0x11223344} {address}");

        Assert.Equal((0xabul, cell), (outcome.Registers[3], (uint)outcome.Registers[7]));
    }

    private static IEnumerable<string> ByteAccesses(string source) => IrListing
        .Lines(IrListing.Of(source + " | halt r0 0", "narrow-accesses drop-checks", after: "narrow-accesses"))
        .Where(line => line.Contains("u8["));
}
