using System.Text;
using System.Text.Json;
using System.Xml.Linq;
using KarmaJit.Tools.Grading;
using KarmaJit.Tools.Grading.Formats;

namespace KarmaJit.Tests.Tools.Grading;

public class FormatTests
{
    private const string Awkward = "<a b=\"&\">]]>\u0001\ud83d\ude00";

    [Fact]
    public void JUnit_stays_well_formed_whatever_the_names_hold()
    {
        XElement root = XElement.Parse(Encoding.UTF8.GetString(JUnitFormat.Of(ResultsNamed(Awkward))));

        Assert.Equal(("2", "1"), (root.Attribute("tests").Value, root.Attribute("failures").Value));
        Assert.Equal(Awkward.Replace('\u0001', '\ufffd'), root.Element("testsuite").Attribute("name").Value);
        Assert.Equal("fault", Assert.Single(root.Descendants("failure")).Attribute("type").Value);
    }

    [Fact]
    public void Json_keeps_names_exactly() =>
        Assert.Equal(Awkward, JsonElement.Parse(JsonFormat.Of(ResultsNamed(Awkward)))
            .GetProperty("programs")[0].GetProperty("program").GetString());

    [Theory]
    [InlineData("=1+1", "'=1+1")]
    [InlineData("\t@x", "' @x")]
    [InlineData("a;-1", "\"a;'-1\"")]
    [InlineData("a,\"b\"\nc", "\"a,\"\"b\"\" c\"")]
    public void A_name_stays_one_cell_of_text_in_a_spreadsheet(string name, string cell) =>
        Assert.Equal(
            $"{cell},first,passed,,,,0.000000",
            Encoding.UTF8.GetString(CsvFormat.Of(ResultsNamed(name), new Csv())).Split("\r\n")[1]);

    [Fact]
    public void Csv_has_a_byte_order_mark_only_where_Excel_needs_one()
    {
        Assert.Equal((byte)'p', CsvFormat.Of(ResultsNamed("ivanov"), new Csv())[0]);
        Assert.Equal(Encoding.UTF8.GetPreamble(), CsvFormat.Of(ResultsNamed("иванов"), new Csv())[..3]);
    }

    private static ProgramResult[] ResultsNamed(string name) =>
        [new(name, [new("first", Verdict.Passed, ""), new(name, Verdict.Fault, name) { Details = name }])];
}
