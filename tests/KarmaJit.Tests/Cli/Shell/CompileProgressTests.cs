using System.Text;
using KarmaJit.Cli.Shell;
using KarmaJit.Runtime.IO;

namespace KarmaJit.Tests.Cli.Shell;

public sealed class CompileProgressTests
{
    [Fact]
    public void A_long_compilation_counts_upwards_and_wipes_its_line() => Assert.Equal(
        "\r\e[Kcompiling: 25%\r\e[Kcompiling: 50%\r\e[Kcompiling: 99%\r\e[K",
        Drawn(TimeSpan.Zero, 0.25, 0.251, 0.5, 0.4, 1));

    [Fact]
    public void A_short_one_draws_nothing() => Assert.Equal("", Drawn(TimeSpan.FromHours(1), 0.5, 1));

    private static string Drawn(TimeSpan patience, params double[] shares)
    {
        var error = new MemoryStream();
        var terminal = new Terminal(new GuestConsole(Stream.Null, Stream.Null, error));
        using (var progress = new CompileProgress(terminal, patience))
        {
            Array.ForEach(shares, progress.Report);
        }

        return Encoding.UTF8.GetString(error.ToArray());
    }
}
