using KarmaJit.Fuzz.Generating;
using KarmaJit.Fuzz.Karma.Compiled;
using KarmaJit.Fuzz.Karma.Fragments;
using KarmaJit.Fuzz.Karma.Mutants;
using KarmaJit.Fuzz.Karma.Nests;
using KarmaJit.Fuzz.Karma.Patterns;
using KarmaJit.Runtime.Machines.Karma;
using KarmaJit.Runtime.Settings;

namespace KarmaJit.Fuzz.Karma;

/// <summary>A way to come by a Karma program.</summary>
internal enum Style
{
    Fragments,
    Nests,
    Compiled,
    Mutants,
    Patterns,
    Tiny,
}

/// <param name="styles">The styles to draw from; none for all.</param>
/// <param name="seeds">The programs to mutate; null for the project's own.</param>
internal sealed class KarmaGenerator(Style[]? styles = null, Seed[]? seeds = null) : Generator
{
    private static readonly string[] OddInput =
        ["-1", "4294967295", "2147483648", "1048575", "0", "2.5", "1e308", "-0.0", "x"];

    // A Tiny program takes ten times as long to check as another, so it is drawn less often.
    private static readonly Style[] Mix =
        [.. Enum.GetValues<Style>().SelectMany(style => Enumerable.Repeat(style, style == Style.Tiny ? 1 : 4))];

    private readonly Style[] _styles = styles is { Length: > 0 } ? styles : Mix;

    public override string Machine => "karma";

    public override string FileName => "fuzz.krm";

    public override IEnumerable<string> Mnemonics => InstructionSet.All.Select(row => row.Name);

    public override IEnumerable<string> AlwaysInterpreted => ["halt"];

    public override string Filler => Listing.Indent + Listing.Filler;

    public override GeneratedProgram Generate(Dice dice)
    {
        Style style = dice.Pick(_styles);
        Seed[] pool = style == Style.Mutants ? seeds ?? SeedFolder.Usual : [];
        GeneratedProgram program = pool.Length > 0 ? dice.Pick(pool).Mutate(dice, dice.Pick(pool)) : Write(style, dice);
        return program with { Style = style.ToString().ToLowerInvariant() };
    }

    private static GeneratedProgram Write(Style style, Dice dice)
    {
        if (style == Style.Tiny)
        {
            return new TinyWriter(dice).Write() with { Input = InputItem(dice) };
        }

        // Only fragments do without constants, which the early dialect lacks, and know what protections forbid.
        bool isFragments = style == Style.Fragments;
        Dialect dialect = isFragments && dice.OneIn(6) ? Dialect.Early : dice.Pick(Dialect.Framed, Dialect.Classic);
        var settings = new RunSettings
        {
            Strict = isFragments && dice.OneIn(10),
            MaxStack = dice.OneIn(10) ? dice.Between(1, isFragments ? 40 : 600) : RunSettings.Unlimited,
        };
        Writer writer = style switch
        {
            Style.Nests => new NestWriter(dice, dialect),
            Style.Compiled => new CompiledWriter(dice, dialect),
            Style.Patterns => new PatternWriter(dice, dialect),
            _ => new FragmentWriter(dice, dialect, settings.Strict),
        };
        string[] lines = writer.Write();

        // An added instruction would spoil a compiled program's tables, and its idioms have their own near misses.
        if (style != Style.Compiled && dice.OneIn(5))
        {
            var mutator = new Mutator(dice, dialect, lines);
            mutator.Mutate(donor: lines);
            lines = mutator.Lines;
        }

        return new GeneratedProgram(lines)
        {
            Dialect = dialect.Name,
            Input = string.Join(' ', Enumerable.Range(0, dice.Between(2, 20)).Select(_ => InputItem(dice))),
            Settings = settings,
        };
    }

    private static string InputItem(Dice dice) =>
        dice.OneIn(10) ? dice.Pick(OddInput) : $"{dice.Word() >> dice.Between(1, 31)}";
}
