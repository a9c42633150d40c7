using KarmaJit.Engines.Jit;
using KarmaJit.Guests;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.IO;
using KarmaJit.Runtime.Settings;
using KarmaJit.Tests.Support;
using KarmaJit.Tools.Reports;
using KarmaJit.Translation;

namespace KarmaJit.Tests.Engines.Jit;

public class CodeCacheTests
{
    private static LoadedProgram Sum =>
        KarmaSource.Brief("top: addi r1 1 | add r2 r1 0 | cmpi r1 1000 | jl top | syscall r2 102 | syscall r0 0");

    [Theory]
    [InlineData("jit")]
    [InlineData("dll")]
    public void Code_whose_translation_throws_is_interpreted(string engine)
    {
        Seen seen = EveryEngine.Run(engine, Sum, options: Broken(verifies: false));

        Assert.Equal((0, "500500", ""), (seen.Status, seen.Text, seen.Error));
    }

    [Theory]
    [InlineData("jit")]
    [InlineData("dll")]
    public void Under_verification_a_translation_that_throws_is_a_failure(string engine) =>
        Assert.Throws<InvalidOperationException>(() => EveryEngine.Run(engine, Sum, options: Broken(verifies: true)));

    [Fact]
    public void The_statistics_tell_once_of_a_region_that_could_not_be_compiled()
    {
        string[] lines = StatisticsOf(Broken(verifies: false));

        Assert.Single(lines, "not compiled, so interpreted: the region at 0x00000: selects is broken");
        Assert.Contains("interpreted:  4,002 instructions", lines);
    }

    [Fact]
    public void The_statistics_time_each_stage_and_RyuJIT_apart()
    {
        string[] stages =
        [
            .. StatisticsOf(new TranslationOptions())
                .Where(line => line.StartsWith(' ') && line.EndsWith(" ms", StringComparison.Ordinal))
                .Select(line => line.Trim().Split(' ')[0]),
        ];

        Assert.Equal(["plan", "lift"], stages[..2]);
        Assert.Single(stages, "forward-loads");
        Assert.Equal(["emit", "RyuJIT"], stages[^2..]);
    }

    private static TranslationOptions Broken(bool verifies) => new()
    {
        Verifies = verifies,
        AfterPass = (pass, _, _) =>
        {
            if (pass == "selects")
            {
                throw new InvalidOperationException("selects is broken");
            }
        },
    };

    private static string[] StatisticsOf(TranslationOptions options)
    {
        var executable = new Executable(Sum, new RunSettings(), Engine.Jit, options);
        using Machine machine = executable.Start(new GuestConsole(Stream.Null, Stream.Null, Stream.Null));
        return StatisticsText.Of(executable, executable.Run(machine), TimeSpan.Zero).Split('\n');
    }
}
