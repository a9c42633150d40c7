using System.Text;
using System.Xml;
using System.Xml.Linq;

namespace KarmaJit.Tools.Grading.Formats;

/// <summary>The verdicts for a CI server: a suite for each program, a test for each case.</summary>
internal static class JUnitFormat
{
    public static byte[] Of(ProgramResult[] results)
    {
        var root = new XElement(
            "testsuites", Totals([.. results.SelectMany(program => program.Cases)]), results.Select(Suite));
        return Encoding.UTF8.GetBytes($"<?xml version=\"1.0\" encoding=\"utf-8\"?>\n{root}\n");
    }

    private static XElement Suite(ProgramResult program) => new(
        "testsuite",
        new XAttribute("name", Legal(program.Path)),
        Totals(program.Cases),
        program.Cases.Select(result => Test(program, result)));

    private static XElement Test(ProgramResult program, CaseResult result) => new(
        "testcase",
        new XAttribute("classname", Legal(program.Path)),
        new XAttribute("name", Legal(result.Case)),
        Time([result]),
        result.HasPassed ? null : new XElement(
            result.Verdict == Verdict.InternalError ? "error" : "failure",
            new XAttribute("type", result.VerdictName),
            new XAttribute("message", Legal(result.Message)),
            Legal(result.Details)),
        result.CheckerErrors.Length == 0 ? null : new XElement("system-err", Legal(result.CheckerErrors)));

    private static XAttribute[] Totals(CaseResult[] results) =>
    [
        new("tests", results.Length),
        new("failures", results.Count(result => result.Verdict is not (Verdict.Passed or Verdict.InternalError))),
        new("errors", results.Count(result => result.Verdict == Verdict.InternalError)),
        Time(results),
    ];

    private static XAttribute Time(CaseResult[] results) =>
        new("time", Math.Round((decimal)results.Sum(result => result.Time.TotalSeconds), 3));

    // XML 1.0 cannot hold most control characters, not even escaped.
    private static string Legal(string text) =>
        string.Concat(text.EnumerateRunes()
            .Select(rune => !rune.IsBmp || XmlConvert.IsXmlChar((char)rune.Value) ? rune : Rune.ReplacementChar));
}
