using KarmaJit.Runtime.Execution;

namespace KarmaJit.Tests.Execution;

public sealed unsafe class PagesTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(5_243_160)]
    public void Pages_start_at_a_boundary_of_four_megabytes_and_are_zero_even_after_a_reuse(int bytes)
    {
        for (int use = 0; use < 3; use++)
        {
            var pages = new Pages(bytes, isAlone: use == 0);
            var all = new Span<byte>(pages.Start, bytes);

            Assert.Equal(0, (long)pages.Start % (4 << 20));
            Assert.False(all.ContainsAnyExcept((byte)0));
            all.Fill(0xff);
            pages.Free();
        }
    }
}
