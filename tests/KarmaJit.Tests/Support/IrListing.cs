using System.Text.RegularExpressions;
using KarmaJit.Guests;
using KarmaJit.Runtime.Settings;
using KarmaJit.Translation;
using KarmaJit.Translation.Ir;
using KarmaJit.Translation.Lifting;
using KarmaJit.Translation.Passes;
using KarmaJit.Translation.Planning;

namespace KarmaJit.Tests.Support;

/// <summary>Shows what passes make of the region at a Karma program's first instruction.</summary>
internal static partial class IrListing
{
    /// <summary>
    /// Checks the listing with a pass on, and that the pass is what makes it so. A line that is indented twice goes on
    /// from the one before.
    /// </summary>
    public static void AssertRewrites(
        string pass, string source, string expected, string with = "")
    {
        expected = Continuation().Replace(expected, " ");
        Assert.Equal(expected, Of(source, $"{pass} {with}"));
        Assert.NotEqual(expected, Of(source, with));
    }

    public static void AssertLeavesAlone(string pass, string source, string with = "") =>
        Assert.Equal(Of(source, with), Of(source, $"{pass} {with}"));

    /// <summary>The listing without addresses of blocks and without what exits save.</summary>
    public static string Of(
        string source,
        string passes,
        string after = Optimizer.LastOptimization,
        bool showStates = false)
    {
        LoadedProgram program = KarmaSource.Brief(source);
        FrontEnd front = program.Guest.CreateFrontEnd(program.Image, new RunSettings());
        string listing = null;
        string[] others = [.. Optimizer.Optional.Except(passes.Split(' '))];
        var options = new TranslationOptions { Disabled = others, AfterPass = Keep };
        var code = CodeView.AtStart(front.Layout, front);
        var request = new Request(0);
        new Translator(front, code, metered: false, options).Translate(request);
        return BlockAddress().Replace(listing, "").TrimEnd();

        void Keep(string pass, Graph graph, bool changed) =>
            listing = pass == after ? Printer.Print(graph, at => $"@{at}", showStates) : listing;
    }

    /// <summary>The lines of a listing that start in some way, without their indentation.</summary>
    public static IEnumerable<string> Lines(string listing, string start = "") => listing
        .Split('\n', StringSplitOptions.TrimEntries)
        .Where(line => line.StartsWith(start, StringComparison.Ordinal));

    [GeneratedRegex(" ; .*")]
    private static partial Regex BlockAddress();

    [GeneratedRegex(@"\n {8}")]
    private static partial Regex Continuation();
}
