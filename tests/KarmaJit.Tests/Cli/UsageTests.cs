using KarmaJit.Cli;
using KarmaJit.Cli.Parsing;
using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Cli;

public class UsageTests
{
    public static TheoryData<string> Verbs => [.. CommandLine.CreateRoot().Subcommands.Select(verb => verb.Name)];

    [Theory]
    [InlineData("runn a.krm", "did you mean 'run'?")]
    [InlineData("run", "'run' needs FILE")]
    [InlineData("run a.krm b.krm", "'b.krm'")]
    [InlineData("run --max-step 5 a.krm", "did you mean '--max-steps'?")]
    [InlineData("run -x", "no option '-x'")]
    [InlineData("run a.krm --engine fast", "takes auto, interpreter or jit, not 'fast'")]
    [InlineData("run a.krm --max-steps -1", "--max-steps takes a whole number")]
    [InlineData("run a.krm --timeout", "--timeout")]
    [InlineData("run a.krm --dialect modern", "early, classic, framed")]
    [InlineData("run a.krm --machine z80", "karma")]
    [InlineData("run a.krm --set x=1", "such as r10=12")]
    [InlineData("run a.krm -I no-such-folder", "a folder that exists")]
    [InlineData("asm a.krm", "--output")]
    [InlineData("test a.krm", "--cases")]
    public void A_wrong_command_line_ends_with_64_and_names_the_cause(string line, string message)
    {
        CommandResult result = Command.Run(line.Split(' '));

        Assert.Equal((64, ""), (result.Status, result.Output));
        Assert.Contains(message, result.Error, StringComparison.Ordinal);
    }

    [Theory]
    [MemberData(nameof(Verbs))]
    public void The_help_of_every_verb_has_examples(string verb)
    {
        CommandResult result = Command.Run(verb, "--help");

        Assert.Equal(0, result.Status);
        Assert.Matches($"Examples:\n  .*karma {verb} ", result.Output);
        Assert.Equal(result, Command.Run("help", verb));
    }

    [Fact]
    public void Every_option_in_an_example_exists()
    {
        foreach (Verb verb in CommandLine.CreateRoot().Subcommands.Cast<Verb>())
        {
            string[] known = [.. verb.Options.SelectMany(option => option.Aliases.Append(option.Name))];
            IEnumerable<string> used = verb.Examples.SelectMany(example =>
                example.Split('|').Single(part => part.Contains("karma ", StringComparison.Ordinal)).Split(' '));
            Assert.All(used.Where(word => word is ['-', _, ..]), option => Assert.Contains(option, known));
        }
    }

    [Fact]
    public void The_version_is_one_line() =>
        Assert.Matches(@"^karma \d+\.\d+\.\d+\n$", Command.Run("--version").Output);
}
