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
    /// <summary>Checks the listing with a pass on, and that the pass is what makes it so.</summary>
    public static void AssertRewrites(Pass pass, string source, string expected, Pass with = Pass.None, FrameOffset[] frame = null)
    {
        Assert.Equal(expected, Of(source, pass | with, frame));
        Assert.NotEqual(expected, Of(source, with, frame));
    }

    public static void AssertLeavesAlone(Pass pass, string source, Pass with = Pass.None) => Assert.Equal(Of(source, with), Of(source, pass | with));

    /// <summary>The listing without addresses of blocks and without what exits save.</summary>
    public static string Of(
        string source, Pass passes, FrameOffset[] frame = null, string after = Optimizer.LastOptimization, bool showStates = false)
    {
        LoadedProgram program = KarmaSource.Brief(source);
        FrontEnd front = program.Guest.CreateFrontEnd(program.Image, new RunSettings());
        string listing = null;
        var options = new TranslationOptions
        {
            Passes = passes,
            AfterPass = (pass, graph, _) => listing = pass == after ? Printer.Print(graph, at => $"@{at}", showStates) : listing,
        };
        var code = new CodeView(front.Layout, front.InitialCell, _ => false);
        new Translator(front, code, metered: false, options).Translate(new Request(0, isCautious: false, frame ?? []));
        return BlockAddress().Replace(listing, "").TrimEnd();
    }

    [GeneratedRegex(" ; .*")]
    private static partial Regex BlockAddress();
}
