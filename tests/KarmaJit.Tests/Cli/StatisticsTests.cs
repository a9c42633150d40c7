using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Cli;

public sealed class StatisticsTests
{
    // The store is guessed to stay out of the code, and patches the next instruction with itself.
    private const string Source = """
        patch: storer r6 r5 0
        victim: addi r0 0
            ret 0
        main: syscall r5 100
            load r6 victim
            lc r7 50000
        again: calli patch
            subi r7 1
            cmpi r7 0
            jne again
            syscall r7 0
        end main
        """;

    [Fact]
    public void A_run_names_the_functions_that_were_interpreted_and_the_guards_that_failed()
    {
        using var folder = new TempFolder();

        string error = Command.Run(["run", folder.Write("p.krm", Source), "--engine", "jit", "--stats"], "1").Error;

        Assert.Matches(@"interpreted: .*\n +[\d,]+  0x0000\d \((patch|main), p\.krm:\d\)", error);
        Assert.Matches(@"guards: +[1-9][\d,]* failed\n(.*\n)? +[\d,]+  0x00000 \(patch, p\.krm:1\)", error);
    }

    [UnixFact]
    public void A_compiled_program_prints_the_same_when_its_environment_asks()
    {
        using var folder = new TempFolder();
        string dll = folder.PathOf("p.dll");
        Command.Run("compile", folder.Write("p.krm", Source), "-o", dll);

        CommandResult asked = ChildProcess.Start("env", "KARMA_STATS=1", ChildProcess.DotnetHost, dll).Finish("1");

        Assert.Matches(@"(?s)^interpreted: .*\(patch, p\.krm:1\).*guards: +[1-9]", asked.Error);
        Assert.Equal(new CommandResult(0, "", ""), ChildProcess.RunDll(dll, "1"));
    }

    [Theory]
    [InlineData("--ir")]
    [InlineData("--il")]
    public void A_listing_can_keep_to_one_function(string form)
    {
        string listing = Command.Run(["disasm", "-", form, "--function", "patch"], Source).Output;

        Assert.StartsWith("region 0x00000 (patch,", listing, StringComparison.Ordinal);
        Assert.DoesNotContain("region 0x00003", listing, StringComparison.Ordinal);
        Assert.Equal(64, Command.Run(["disasm", "-", form, "--function", "nothing"], Source).Status);
    }
}
