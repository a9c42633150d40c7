using KarmaJit.Bench.Tiny;

namespace KarmaJit.Tests.Support;

internal static class TinySource
{
    public static string Read(string program) => File.ReadAllText(Checkout.PathOf("bench", "tiny", program + ".tiny"));

    /// <summary>Karma source, in the conventions of a seed.</summary>
    public static (string Source, string Dialect) Compile(string tiny, int seed)
    {
        var conventions = new Conventions(seed);
        return (string.Join('\n', TinyCompiler.Compile(tiny + "\n", conventions)), conventions.Dialect);
    }
}
