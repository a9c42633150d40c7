using System.Globalization;
using KarmaJit.Sources;
using KarmaJit.Tests.Support;
using KarmaJit.Tools.Grading;

namespace KarmaJit.Tests.Tools.Grading;

public class WeightsTests
{
    [Theory]
    [InlineData("small 2\nlarge = 0.5")]
    [InlineData("small: 2\n#large 7\nlarge\t0,5")]
    [InlineData("Test case,Points (of 10)\nsmall,2\nlarge,\"0,5\"")]
    [InlineData("Домашнее задание;\r\n;\r\nТест;Баллы\r\nsmall;2\r\nlarge;0,5\r\n")]
    [InlineData("small,2,\nlarge,0.5,,")]
    [InlineData("small,2\n,\n\"\",\"\"\n\nlarge,0.5\n,,")]
    [InlineData("sep=;\nsmall;2\nlarge;0,500")]
    [InlineData("\ufeff\"sep=,\"\n\"case\",\"weight\"\n\"small\",\"2\",\"\"\n\"large\",\"0.5\",\"\"")]
    [InlineData(",small,2\n,large,0.5")]
    public void A_table_is_read_as_people_and_spreadsheets_save_it(string text) =>
        Assert.Equal("2 0.5", Read(text, "small", "large"));

    [Theory]
    [InlineData("small,\"1,200\"", "1:8: error: '1,200' may mean 1.2 or 1200\n")]
    [InlineData("small,1,2", "1:7: error: '1,2' may be one number or two columns\n")]
    [InlineData("small,1.5,2", "help: a line has a name and then one number")]
    [InlineData("small,two\nlarge,2", "1:1: error: expected a case's name and its points")]
    [InlineData("smal,-2\nlarge,2", "1:1: error: expected a case's name and its points")]
    [InlineData("2 small\n3 large", "1:1: error: expected a case's name and its points")]
    [InlineData("small 2\nsome words", "2:1: error: expected a case's name and its points")]
    [InlineData("case,points\n", "warning: it gives no points")]
    [InlineData("only words", "1:1: error: expected a case's name and its points")]
    [InlineData("small\t1,200", "1:7: warning: '1,200' may mean 1.2 or 1200, and is read as 1.2\n")]
    [InlineData("small;1.200", "1:7: warning: '1.200' may mean 1.2 or 1200, and is read as 1.2\n")]
    public void A_doubtful_line_names_its_cause(string text, string message) =>
        Assert.Contains(message, Read(text, "small", "large"));

    [Theory]
    [InlineData("small;1,125")]
    [InlineData("small,1.125")]
    [InlineData("small,\"1,1250\"")]
    public void Three_decimals_are_plain_where_the_separator_settles_them(string text) =>
        Assert.Equal("1.125", Read(text, "small"));

    [Theory]
    [InlineData("# by size, as in week 2\n#1 5\n#2,3\n#small 9", "5 3 1")]
    [InlineData("#* 4\n#\n## notes", "4 4 1")]
    [InlineData("#3 5", "there is no case '#3'")]
    [InlineData("#1 five", "expected a case's name and its points")]
    public void A_line_for_a_case_with_a_hash_is_no_comment(string text, string expected) =>
        Assert.Contains(expected, Read(text, "#1", "#2", "small"));

    [Theory]
    [InlineData("большой", "большои\u0306")]
    [InlineData("е\u0308ж", "ёж")]
    [InlineData("caf?", "cafe\u0301")]
    public void A_name_matches_in_either_Unicode_form(string written, string stored) =>
        Assert.Equal("3 1", Read($"{written} 3", stored, "большои"));

    /// <summary>The points, and any warnings or the error.</summary>
    private static string Read(string text, params string[] cases)
    {
        using var folder = new TempFolder();
        try
        {
            var weights = new Weights(folder.Write("w.csv", text), cases);
            return string.Join(' ', weights.Points.Select(each => each.ToString("0.###", CultureInfo.InvariantCulture)))
                + DiagnosticText.Render(weights.Warnings);
        }
        catch (DiagnosticException refusal)
        {
            return DiagnosticText.Render(refusal.Diagnostics);
        }
    }
}
