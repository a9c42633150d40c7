using System.Text;
using KarmaJit.Tests.Cli;
using KarmaJit.Tests.Support;
using KarmaJit.Tools.Grading;

namespace KarmaJit.Tests.Tools.Grading;

/// <summary>Grading a class, from the teacher's folder of cases to the marks.</summary>
public sealed class ClassTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public ClassTests()
    {
        _folder.Write("cases/a.in", "2 2");
        _folder.Write("cases/a.out", "4");
        _folder.Write("cases/b.in.txt", "2 3");
        _folder.Write("cases/b.out", "5");
    }

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_case_that_notepad_named_is_taken()
    {
        _folder.Write("cases/c.in.txt", "1 1");
        _folder.Write("cases/c.OUT.TXT", "2");

        CommandResult result = Grade([Student("ann")]);

        Assert.Equal((0, ""), (result.Status, result.Error));
        Assert.EndsWith("3 passed, 0 failed\n", result.Output);
    }

    [Theory]
    [InlineData("a.in.txt", true)]
    [InlineData("c.in.txt", true)]
    [InlineData("c.ans", true)]
    [InlineData("input3.txt", true)]
    [InlineData("b.txt", true)]
    [InlineData("hard/c.out", true)]
    [InlineData("readme.txt", false)]
    [InlineData("about.md", false)]
    [InlineData("input.krm", false)]
    public void What_looks_like_a_case_and_is_not_used_gets_a_warning(string name, bool isWarnedOf)
    {
        _folder.Write("cases/" + name, "9 9");

        CommandResult result = Grade([Student("ann")]);

        Assert.Equal((0, isWarnedOf), (result.Status, result.Error.Contains(name.Split('/')[0] + ": warning: ")));
    }

    [Fact]
    public void A_failed_verdict_shows_the_notes_and_the_advice()
    {
        _folder.Write("cases/a.in", "two two");

        Assert.Matches(@"  a  wrong output: .*\n    karma: bad input.*\n  b  passed\n", Grade([Student("ann")]).Output);
        Assert.Contains("\n    help: to end a program, write", Grade([Mistakes.PathOf("no-exit.krm")]).Output);
    }

    [Theory]
    [InlineData("a 1\nb 2.5\n")]
    [InlineData("\ufeffcase;weight\r\n\"b\";2,5\r\n")]
    [InlineData("# all alike, but a\n* 2.5\na,1")]
    public void The_gradebook_has_a_row_for_each_student(string weights)
    {
        string[] students = [Student("ann"), Student("=bob", "mul"), Student("яна, 2", "oops")];

        CommandResult result = Grade(students, "--gradebook", "-", "--weights", _folder.Write("w.txt", weights));

        Assert.Equal(
            "\ufeffstudent,a,b,total\r\n(weight),1,2.5,3.5\r\nann,1,2.5,3.5\r\n'=bob,1,0,1\r\n\"яна, 2\",0,0,0\r\n",
            result.Output);
    }

    [Fact]
    public void Students_may_be_named_by_their_files() => Assert.EndsWith(
        "\r\nann,1,1,2\r\nj.doe,1,1,2\r\n",
        Grade([_folder.Write("ann.krm", Programs.Sum), _folder.Write("j.doe.krm", Programs.Sum)], "--gradebook", "-")
            .Output);

    [Theory]
    [InlineData("bb 2", "w.txt:1:1: error: there is no case 'bb'")]
    [InlineData("a 1\nb -2", "w.txt:2:1: error: expected a case's name and its points")]
    public void A_wrong_weight_stops_the_grading(string weights, string error)
    {
        CommandResult result = Grade(
            [Student("ann")], "--gradebook", "-", "--weights", _folder.Write("w.txt", weights));

        Assert.Equal((64, ""), (result.Status, result.Output));
        Assert.Contains(error, result.Error);
    }

    [Fact]
    public void The_text_on_many_programs_leads_with_a_summary_and_can_show_failures_alone()
    {
        string[] students = [Student("ann"), Student("bob", "mul"), Student("cy"), Student("di")];

        Assert.Equal(
            $"""
            4 programs: 3 passed every case, 1 some, 0 none
              b  failed by 1

            {students[1]}: 1 of 2 passed
              b  wrong output: line 1, column 1: expected "5", got "6"
            7 passed, 1 failed

            """,
            Grade(students, "--failures-only").Output);
    }

    [Theory]
    [InlineData("1 2\n3", "1 2 \t\r\n3 \n\n\n", true, null, "")]
    [InlineData("1 2", " 1 2", true, null, "line 1, column 1: expected \"1 2\", got \" 1 2\"")]
    [InlineData("x=0.3, y=-1e6", "x=0.31, y=-1009000", false, 0.01, "")]
    [InlineData("0.5 0.3", "0.501 0.32", false, 0.01, "line 1, column 10: expected \"0.501 0.3\", got \"0.501 0.32\"")]
    [InlineData("1 2", "1", false, 0.5, "line 1, column 2: expected \"1 2\", got \"1\"")]
    [InlineData("1", "nan", false, 0.5, "line 1, column 1: expected \"1\", got \"nan\"")]
    public void An_output_may_differ_as_far_as_the_teacher_allows(
        string expected, string output, bool ignoresSpace, double? tolerance, string difference)
    {
        var test = new TestCase("case", [], Encoding.UTF8.GetBytes(expected), isExact: false);
        var leniency = new Leniency { IgnoresTrailingSpace = ignoresSpace, Tolerance = tolerance };

        Assert.Equal(difference, test.Compare(Encoding.UTF8.GetBytes(output), leniency)?.ToString() ?? "");
    }

    [Fact]
    public void The_options_reach_the_comparison()
    {
        _folder.Write("cases/a.out", "4.0004  \n\n");
        string[] ann = [Student("ann")];

        Assert.Equal(1, Grade(ann, "--tolerance", "0,001").Status);
        Assert.Equal(1, Grade(ann, "--ignore-trailing-space").Status);
        Assert.Equal(0, Grade(ann, "--tolerance", "1e-3", "--ignore-trailing-space").Status);
        Assert.Equal(64, Grade(ann, "--tolerance", "1e-3", "--exact").Status);
    }

    [UnixTheory]
    [InlineData("test $(cat $2) -ge $(cat $3)", "b  passed")]
    [InlineData("echo \"$(cat $1) is not $(cat $2)\" >&2; exit 1", "b  wrong output: 2 3 is not 6")]
    [InlineData("echo oops; exit 3", "b  internal error: the checker failed with status 3: oops")]
    public void A_checker_judges_from_the_input_the_output_and_the_expected_one(string script, string verdict) =>
        Assert.Contains(
            verdict, Grade([Student("bob", "mul")], "--checker", $"sh \"{_folder.Write("my check", script)}\"").Output);

    [UnixFact]
    public void A_checker_that_hangs_gives_no_verdict_against_the_student()
    {
        var checker = new Checker(["sh", "-c", "sleep 600"]) { Patience = TimeSpan.FromMilliseconds(100) };

        Assert.Equal(Verdict.InternalError, checker.Judge(new TestCase("case", [], [], isExact: false), []).Verdict);
    }

    [Fact]
    public void A_checker_that_does_not_start_stops_the_grading()
    {
        CommandResult result = Grade([Student("ann")], "--checker", _folder.PathOf("missing"));

        Assert.Equal((69, ""), (result.Status, result.Output));
        Assert.StartsWith("karma: error: cannot start the checker", result.Error);
    }

    private string Student(string name, string operation = "add") =>
        _folder.Write($"class/{name}/sum.krm", Programs.Sum.Replace("add", operation));

    private CommandResult Grade(string[] programs, params string[] options) =>
        Command.Run(["test", .. programs, "--cases", _folder.PathOf("cases"), .. options]);
}
