using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Cli.Shell;

public class AddressSpaceTests
{
    // Long enough to be compiled, on a thread of its own.
    private const string Count = "lc r0 300000\nshli r0 6\ntop: subi r0 1\ncmpi r0 0\njne top\nsyscall r0 102\n"
        + "syscall r0 0\nend 0";

    [LinuxTheory]
    [InlineData("ulimit -v 2097152", true)]
    [InlineData("ulimit -v 2097152; export MALLOC_ARENA_MAX=1", false)]
    [InlineData("ulimit -v 4194304", false)]
    public void Under_a_limit_on_address_space_grading_works_or_is_refused_at_the_start(string limit, bool mayRefuse)
    {
        using var folder = new TempFolder();
        string program = folder.Write("count.krm", Count);
        for (int i = 0; i < 16; i++)
        {
            folder.Write($"cases/{i}.out", "0");
        }

        string[] test = [ChildProcess.KarmaDll, "test", program, "--cases", folder.PathOf("cases"), "--jobs", "64"];
        CommandResult result =
            ChildProcess.Start("sh", ["-c", limit + "; exec \"$@\"", "sh", ChildProcess.DotnetHost, .. test]).Finish();

        if (mayRefuse && result.Status == 69)
        {
            Assert.Matches(@"(?s)the limit on address space leaves \d+ MB.*allow 4194304 or more", result.Error);
        }
        else
        {
            Assert.Equal((0, ""), (result.Status, result.Error));
            Assert.EndsWith("16 passed, 0 failed\n", result.Output, StringComparison.Ordinal);
        }
    }
}
