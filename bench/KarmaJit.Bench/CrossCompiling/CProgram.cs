using System.Globalization;
using KarmaJit.Bench.Processes;
using KarmaJit.Bench.Yardstick;

namespace KarmaJit.Bench.CrossCompiling;

/// <summary>The forms of a C program that do not depend on <c>karma</c>. The first two are Karma sources.</summary>
internal sealed record Builds(
    string Classic, string Framed, int Instructions, Launch Yardstick, Launch Qemu, Launch Native);

/// <summary>A row of <c>programs/sizes.tsv</c>: a program, and the size at which its yardstick takes seconds.</summary>
internal sealed record CProgram(string Name, int Size)
{
    private static readonly string[] Libraries = ["duktape-dev", "libstb-dev", "libxxhash-dev", "fonts-dejavu-core"];

    public static IEnumerable<CProgram> All =>
        from line in File.ReadAllLines(Checkout.PathOf("bench", "programs", "sizes.tsv"))
        let columns = line.Split('\t')
        select new CProgram(columns[0], int.Parse(columns[1], CultureInfo.InvariantCulture));

    public Builds Build()
    {
        string source = Checkout.PathOf("bench", "programs", Name + ".c");
        string versions = Packages.Require(["gcc", "time", .. Gcc.Packages, .. Libraries]);
        string inputs = versions + string.Concat(Gcc.SupportFiles.Append(source).Select(File.ReadAllText));

        // Lowering takes a moment only, and is done afresh so that a change to it always shows.
        string classic = Assembly(Name, framed: false);
        string c = Cache.Put($"{Name}.c", CSource.Of(classic));
        return new Builds(
            Cache.Put($"{Name}.krm", classic),
            Cache.Put($"{Name}-framed.krm", Assembly($"{Name}-framed", framed: true)),
            new Listing(classic).Code.Count,
            new Launch(Cache.Get($"{Name}.yardstick", versions, to => Gcc.ForHost(c, to))),
            Gcc.Qemu(Cache.Get($"{Name}.riscv", inputs, to => Gcc.ForQemu([source], to))),
            new Launch(Cache.Get($"{Name}.native", inputs, to => Gcc.ForHost(source, to))));

        string Assembly(string stem, bool framed) =>
            Gcc.Assembly(Cache.Get($"{stem}.o", inputs, to => Gcc.ForKarma([source], framed, to)), framed);
    }
}
