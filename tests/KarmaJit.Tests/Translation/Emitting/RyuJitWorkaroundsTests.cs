using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Translation.Emitting;

public class RyuJitWorkaroundsTests
{
    private static readonly string Folder = Checkout.PathOf("tests", "ryujit");

    public static IEnumerable<object[]> Cases =>
        from path in Directory.GetFiles(Folder, "*.krm")
        from engine in EveryEngine.Names
        select new object[] { Path.GetFileNameWithoutExtension(path), engine };

    [Theory]
    [MemberData(nameof(Cases))]
    public void A_pattern_that_has_tripped_RyuJIT_gives_its_output(string name, string engine)
    {
        string stem = Path.Combine(Folder, name);

        Seen seen = EveryEngine.Run(
            engine, KarmaSource.Load(File.ReadAllBytes(stem + ".krm")), File.ReadAllBytes(stem + ".in"));

        Assert.Equal((0, File.ReadAllText(stem + ".out")), (seen.Status, seen.Text));
    }
}
