using KarmaJit.Guests;
using KarmaJit.Runtime.Settings;
using KarmaJit.Translation.Lifting;
using KarmaJit.Translation.Planning;

namespace KarmaJit.Tests.Support;

internal static class Flows
{
    /// <summary>What a front end predicts for the instruction at a label: the kind of flow, and the labels of its targets.</summary>
    public static string At(string label, LoadedProgram program)
    {
        FrontEnd front = program.Guest.CreateFrontEnd(program.Image, new RunSettings());
        Flow flow = front.Decode(new CodeView(front.Layout, front.InitialCell, _ => false), program.Map.Labels.Single(found => found.Name == label).Address);
        return $"{flow.Kind} {string.Join(' ', flow.Targets.Select(target => program.Map.Labels.FirstOrDefault(found => found.Address == target)?.Name ?? $"{target}"))}";
    }
}
