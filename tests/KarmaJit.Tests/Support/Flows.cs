using KarmaJit.Guests;
using KarmaJit.Runtime.Settings;
using KarmaJit.Translation.Lifting;
using KarmaJit.Translation.Planning;

namespace KarmaJit.Tests.Support;

internal static class Flows
{
    /// <summary>The kind of flow that a front end predicts at a label, and the labels of its targets.</summary>
    public static string At(string label, LoadedProgram program)
    {
        FrontEnd front = program.Guest.CreateFrontEnd(program.Image, new RunSettings());
        var code = CodeView.AtStart(front.Layout, front);
        Flow flow = front.Decode(code, program.Map.Labels.Single(found => found.Name == label).Address);
        return $"{flow.Kind} {string.Join(' ', flow.Targets.Select(NameOf))}";

        string NameOf(uint target) =>
            program.Map.Labels.FirstOrDefault(found => found.Address == target)?.Name ?? $"{target}";
    }
}
