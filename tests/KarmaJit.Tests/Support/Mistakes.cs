using KarmaJit.Guests;
using KarmaJit.Machines;

namespace KarmaJit.Tests.Support;

/// <summary>The files in tests/endings: mistakes as people make them.</summary>
internal static class Mistakes
{
    public static string PathOf(string name) => Checkout.PathOf("tests", "endings", name);

    public static LoadedProgram Load(string name) => ProgramLoader.Load(PathOf(name), new LoadOptions());
}
