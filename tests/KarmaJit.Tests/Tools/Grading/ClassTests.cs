using System.Text;
using KarmaJit.Tests.Cli;
using KarmaJit.Tests.Support;
using KarmaJit.Tools.Grading;

namespace KarmaJit.Tests.Tools.Grading;

/// <summary>Grading a class, from the teacher's folder of cases to the marks.</summary>
public sealed class ClassTests : Classroom
{
    [Fact]
    public void A_case_that_notepad_named_is_taken()
    {
        Folder.Write("cases/c.in.txt", "1 1");
        Folder.Write("cases/c.OUT.TXT", "2");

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
        Folder.Write("cases/" + name, "9 9");

        CommandResult result = Grade([Student("ann")]);

        Assert.Equal((0, isWarnedOf), (result.Status, result.Error.Contains(name.Split('/')[0] + ": warning: ")));
    }

    [Fact]
    public void A_failed_verdict_shows_the_notes_and_the_advice()
    {
        Folder.Write("cases/a.in", "two two");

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

        CommandResult result = Grade(students, "--gradebook", "-", "--weights", Folder.Write("w.txt", weights));

        Assert.Equal(
            "\ufeffstudent,a,b,total\r\n(weight),1,2.5,3.5\r\nann,1,2.5,3.5\r\n'=bob,1,0,1\r\n\"яна, 2\",0,0,0\r\n",
            result.Output);
    }

    [Fact]
    public void Students_may_be_named_by_their_files() => Assert.EndsWith(
        "\r\nann,1,1,2\r\nj.doe,1,1,2\r\n",
        Grade([Folder.Write("ann.krm", Programs.Sum), Folder.Write("j.doe.krm", Programs.Sum)], "--gradebook", "-")
            .Output);

    [Theory]
    [InlineData("bb 2", "w.txt:1:1: error: there is no case 'bb'")]
    [InlineData("a 1\nb -2", "w.txt:2:1: error: expected a case's name and its points")]
    public void A_wrong_weight_stops_the_grading(string weights, string error)
    {
        CommandResult result = Grade(
            [Student("ann")], "--gradebook", "-", "--weights", Folder.Write("w.txt", weights));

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
        Folder.Write("cases/a.out", "4.0004  \n\n");
        string[] ann = [Student("ann")];

        Assert.Equal(1, Grade(ann, "--tolerance", "0,001").Status);
        Assert.Equal(1, Grade(ann, "--ignore-trailing-space").Status);
        Assert.Equal(0, Grade(ann, "--tolerance", "1e-3", "--ignore-trailing-space").Status);
        Assert.Equal(64, Grade(ann, "--tolerance", "1e-3", "--exact").Status);
    }

    [Theory]
    [InlineData("1000000", "1000001", "expected '1000000', got '1000001'")]
    [InlineData("0.5 12345678901234567890", "0.5 12345678901234567891", "expected '12345678901234567890', got ")]
    [InlineData("7 0", "+007 -0", null)]
    [InlineData("4", "4.0001", null)]
    [InlineData("1e6", "1000001", null)]
    public void Only_an_integer_in_place_of_another_is_doubted(string expected, string output, string? doubt)
    {
        string found = new Leniency { Tolerance = 1e-4 }
            .WrongIntegerIn(Encoding.UTF8.GetBytes(expected), Encoding.UTF8.GetBytes(output));

        Assert.Equal(doubt, found?[..doubt.Length]);
    }

    [Fact]
    public void A_wrong_integer_within_the_tolerance_passes_with_a_warning()
    {
        Folder.Write("cases/a.in", "500000 500001");
        Folder.Write("cases/a.out", "1000000");

        CommandResult result = Grade([Student("ann"), Student("bob")], "--tolerance", "1e-4");

        const string Warning = "--tolerance let a wrong integer pass: expected '1000000', got '1000001'\n";
        Assert.Equal(0, result.Status);
        Assert.Contains($"  a  passed\n    warning: {Warning}  b  passed\n", result.Output);
        Assert.Contains($"sum.krm: warning: case 'a' (and 1 more): {Warning}", result.Error);
    }

    [Fact]
    public void The_tables_can_have_semicolons_and_a_decimal_comma()
    {
        string[] students = [Student("ann"), Student("b;c"), Student("d,=1")];
        string weights = Folder.Write("w.txt", "a 0.5");

        Assert.Equal(
            "student;a;b;total\r\n(weight);0,5;1;1,5\r\nann;0,5;1;1,5\r\n\"b;c\";0,5;1;1,5\r\nd,'=1;0,5;1;1,5\r\n",
            Grade(students, "--gradebook", "-", "--weights", weights, "--decimal-comma").Output);
        Assert.Matches(@";a;passed;;0;8;\d+,\d{6}\r\n", Grade(students, "--csv", "-", "--decimal-comma").Output);
        Assert.Equal(64, Grade(students, "--decimal-comma").Status);
    }
}
