using KarmaJit.Tests.Cli;
using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Tools.Grading;

/// <summary>What is left when a grading cannot end as it should.</summary>
public sealed class InterruptionTests : Classroom
{
    [UnixTheory]
    [InlineData("INT", 130)]
    [InlineData("TERM", 143)]
    public void A_signal_prints_the_verdicts_so_far_and_leaves_no_trace(string signal, int status)
    {
        Student("ann");
        Student("bob", "mul");
        Student("cy");
        Folder.Write("marks.csv", "old");
        Folder.Write("check", $"[ $(cat $2) != 6 ] || {{ kill -{signal} $PPID; sleep 600; }}");

        CommandResult result = Shell("""
            mkdir tmp; TMPDIR=$PWD/tmp exec "$@" class/* --jobs 1 --checker 'sh check' --gradebook marks.csv
            """).Finish();

        Assert.Equal(
            new(
                status,
                """
                class/ann/sum.krm: 2 of 2 passed
                  a  passed
                  b  passed
                class/bob/sum.krm: 1 of 2 passed, 1 not graded
                  a  passed
                3 passed, 0 failed, 3 not graded

                """,
                "karma: stopped: no report was written\n"),
            result);
        Assert.Equal("old", File.ReadAllText(Folder.PathOf("marks.csv")));
        Assert.Empty(Directory.GetFileSystemEntries(Folder.PathOf("tmp"), "karma*"));
    }

    [UnixFact]
    public void A_signal_stops_a_running_guest_without_a_verdict_against_it()
    {
        Student("ann");
        Folder.Write("class/bob/sum.krm", Programs.PrintThenSpin);
        Folder.Write("check", "[ $(cat $2) = 4 ] || (sleep 1; kill -TERM $PPID) >/dev/null 2>&1 &");

        CommandResult result = Shell("""
            exec "$@" class/* --jobs 1 --checker 'sh check' --max-steps 1e15 --timeout 600 --json -
            """).Finish();

        Assert.Equal((143, ""), (result.Status, result.Output));
        Assert.Contains("2 passed, 0 failed, 2 not graded\n", result.Error);
    }

    [UnixTheory]
    [InlineData("rm -rf last; exit 0")]
    [InlineData("mkdir -p last/marks.csv")]
    public void A_report_that_cannot_be_written_replaces_none_and_the_verdicts_are_printed(string mishap)
    {
        string old = Folder.Write("first/old.xml", "old");
        Directory.CreateDirectory(Folder.PathOf("last"));

        CommandResult result = Grade(
            [Student("ann")],
            "--checker", $"sh \"{Folder.Write("check", $"cd '{Folder.Root}'; {mishap}")}\"",
            "--junit", old,
            "--json", Folder.PathOf("first/new.json"),
            "--gradebook", Folder.PathOf("last/marks.csv"));

        Assert.Equal(73, result.Status);
        Assert.EndsWith("2 passed, 0 failed\n", result.Output);
        Assert.Contains("marks.csv: error: cannot write this file", result.Error);
        Assert.Equal([old], Directory.GetFileSystemEntries(Folder.PathOf("first")));
        Assert.Equal("old", File.ReadAllText(old));
    }

    [LinuxFact]
    public void A_full_device_replaces_no_other_report()
    {
        string old = Folder.Write("old.xml", "old");

        CommandResult result = Grade([Student("ann")], "--junit", old, "--csv", "/dev/full");

        Assert.Equal((73, "old"), (result.Status, File.ReadAllText(old)));
        Assert.EndsWith("2 passed, 0 failed\n", result.Output);
    }

    [Fact]
    public void Reports_that_replace_old_ones_leave_nothing_beside_them()
    {
        string[] reports = [Folder.Write("out/a.xml", "old"), Folder.Write("out/b.csv", "old")];

        Assert.Equal(0, Grade([Student("ann")], "--junit", reports[0], "--csv", reports[1]).Status);

        Assert.Equal(reports, Directory.GetFileSystemEntries(Folder.PathOf("out")).Order());
        Assert.All(reports, report => Assert.Contains("sum.krm", File.ReadAllText(report)));
    }
}
