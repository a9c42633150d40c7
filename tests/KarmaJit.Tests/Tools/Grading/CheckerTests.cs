using System.Text.Json;
using KarmaJit.Tests.Support;
using KarmaJit.Tools.Grading;

namespace KarmaJit.Tests.Tools.Grading;

public sealed class CheckerTests : Classroom
{
    private const string Traceback = """
        Traceback (most recent call last):
          File "check.py", line 9, in <module>
            main()
          File "check.py", line 4, in main
            got = int(words[1])
                      ~~~~~^^^
        IndexError: list index out of range

        """;

    [UnixTheory]
    [InlineData("test $(cat $2) -ge $(cat $3)", "b  passed")]
    [InlineData("echo \"$(cat $1) is not $(cat $2)\" >&2; exit 1", "b  wrong output: 2 3 is not 6\n0 passed")]
    [InlineData("echo oops; exit 3", "b  internal error: the checker failed with status 3: oops")]
    [InlineData("echo near enough >&2", "b  passed\n    checker: near enough\n")]
    public void A_checker_judges_from_the_input_the_output_and_the_expected_one(string script, string verdict) =>
        Assert.Contains(verdict, Grade([Student("bob", "mul")], Checker(script)).Output);

    [UnixTheory]
    [InlineData(Traceback, "IndexError: list index out of range")]
    [InlineData("  File \"c.py\", line 1\r\n    if\r\nSyntaxError: invalid syntax\r\n", "SyntaxError: invalid syntax")]
    [InlineData("/c.js:1\n\nTypeError: x is null\n    at main (/c.js:1:6)\n\nNode.js v20\n", "TypeError: x is null")]
    [InlineData("Exception in thread \"main\" Oops\n\tat C.main(C.java:3)\n", "Exception in thread \"main\" Oops")]
    [InlineData("c.rb:1:in `/': divided by 0 (ZeroDivisionError)\n", "c.rb:1:in `/': divided by 0")]
    public void A_crash_that_ends_with_1_is_no_verdict(string errors, string cause)
    {
        CommandResult result = Grade([Student("ann")], Failing(errors));

        Assert.Contains("a  internal error: the checker crashed: " + cause, result.Output);
        Assert.Contains("warning: case 'a' (and 1 more): the checker gave no verdict", result.Error);
    }

    [UnixFact]
    public void A_crash_leaves_the_marks_empty_and_is_shown_whole_once()
    {
        string[] students = [Student("ann"), Student("bob")];
        string shown = string.Concat(Traceback.TrimEnd().Split('\n').Select(line => $"    checker: {line}\n"));

        CommandResult marks = Grade(students, [.. Failing(Traceback), "--gradebook", "-"]);

        Assert.EndsWith("\r\nann,,,\r\nbob,,,\r\n", marks.Output);
        Assert.Equal(2, marks.Error.Split(shown).Length);
        Assert.Contains($"checker: the same as for {students[0]}, case 'a'", marks.Error);
        Assert.Contains(shown, Grade(students, Failing(Traceback)).Output);
        Assert.Contains("<system-err>Traceback", Grade(students, [.. Failing(Traceback), "--junit", "-"]).Output);
        Assert.Equal(
            Traceback,
            JsonElement.Parse(Grade(students, [.. Failing(Traceback), "--json", "-"]).Output)
                .GetProperty("programs")[1].GetProperty("cases")[1].GetProperty("checker").GetString());
    }

    [UnixTheory]
    [InlineData("too long\n", "too long")]
    [InlineData("Traceback:\n  File \"c.py\", line 2, in <module>\nAssertionError: odd\n", "AssertionError: odd")]
    public void A_refusal_on_the_error_stream_alone_stands_with_a_warning(string errors, string reason)
    {
        CommandResult result = Grade([Student("ann")], Failing(errors));

        Assert.Contains("a  wrong output: " + reason, result.Output);
        Assert.Contains("wrote only to its error stream", result.Error);
    }

    [UnixFact]
    public void A_refusal_on_standard_output_needs_no_warning() =>
        Assert.Equal("", Grade([Student("ann")], Checker("echo too long; echo debugging >&2; exit 1")).Error);

    [UnixFact]
    public void A_checker_that_hangs_gives_no_verdict_against_the_student()
    {
        var checker = new Checker(["sh", "-c", "sleep 600"]) { Patience = TimeSpan.FromMilliseconds(100) };

        Assert.Equal(Verdict.InternalError, checker.Judge(new TestCase("case", [], [], isExact: false), []).Verdict);
    }

    [Fact]
    public void A_checker_that_does_not_start_stops_the_grading()
    {
        CommandResult result = Grade([Student("ann")], "--checker", Folder.PathOf("missing"));

        Assert.Equal((69, ""), (result.Status, result.Output));
        Assert.StartsWith("karma: error: cannot start the checker", result.Error);
    }

    private string[] Checker(string script) => ["--checker", $"sh \"{Folder.Write("my check", script)}\""];

    private string[] Failing(string errors) => Checker($"cat '{Folder.Write("errors", errors)}' >&2; exit 1");
}
