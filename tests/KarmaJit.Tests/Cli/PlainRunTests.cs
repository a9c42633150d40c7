using KarmaJit.Cli;
using KarmaJit.Cli.Verbs;

namespace KarmaJit.Tests.Cli;

public class PlainRunTests
{
    [Fact]
    public void Whatever_the_short_cut_accepts_the_full_parser_reads_alike()
    {
        string[] words =
        [
            "run", "a.krm", "--engine", "jit", "auto", "interpreter", "JIT", "-", "--", "-h", "/h", "/?", "@a", "[x]",
            "a=b", "", "--stats",
        ];
        string[][] lines =
        [
            .. words.Select(a => new[] { "run", a }),
            .. from a in words from b in words from c in words select new[] { "run", a, b, c },
        ];

        var accepted = lines.Where(line => PlainRun.TryParse(line) is not null).ToList();

        Assert.Contains(["run", "a.krm"], accepted);
        Assert.Contains(["run", "--engine", "jit", "a.krm"], accepted);
        Assert.Contains(["run", "a.krm", "--engine", "interpreter"], accepted);
        Assert.All(accepted, line =>
        {
            var full = CommandLine.Parse(line);
            Assert.Null(full.Action);
            Assert.Equal(Assert.IsType<RunVerb>(full.CommandResult.Command).Read(full), PlainRun.TryParse(line));
        });
    }
}
