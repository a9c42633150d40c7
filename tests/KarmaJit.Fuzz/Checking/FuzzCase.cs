using System.Text;
using KarmaJit.Fuzz.Generating;
using KarmaJit.Guests;
using KarmaJit.Machines;
using KarmaJit.Runtime.Settings;
using KarmaJit.Translation;
using KarmaJit.Translation.Passes;

namespace KarmaJit.Fuzz.Checking;

/// <summary>A program, and how to translate and run it.</summary>
internal sealed record FuzzCase(Generator Generator, GeneratedProgram Program)
{
    public const int StepBudget = GeneratedProgram.StepBudget;

    private static readonly TranslationOptions Usual = new() { Verifies = true };

    /// <summary>Ways to make a case more ordinary, for the shrinker to try.</summary>
    public static Func<FuzzCase, FuzzCase>[] Simplifications { get; } =
    [
        c => c with { CompilesDll = false },
        c => c with { TrainingInput = null },
        c => c with { Options = c.Options with { IsPrecompiled = false } },
        c => c with { Options = c.Options with { HasOnlyFloor = false } },
        c => c with { Options = c.Options with { AllowanceOfCopies = null } },
        c => c with { Options = c.Options with { EagerInstructions = Usual.EagerInstructions } },
        c => c with { Threshold = 0 },
        c => c with { MaxSteps = StepBudget },
        c => c with { IsUnlimited = true },
        c => c with { MaxOutput = RunSettings.Unlimited },
        c => c with { Options = c.Options with { Disabled = [] } },
        c => c with { Options = c.Options with { MaxRegionSize = Usual.MaxRegionSize } },
        c => c with { Program = c.Program with { Input = c.Program.Input[..(c.Program.Input.Length / 2)] } },
        c => c.With(c.Program.Settings with { Strict = false }),
        c => c.With(c.Program.Settings with { MaxStack = RunSettings.Unlimited }),
    ];

    public TranslationOptions Options { get; init; } = Usual;

    public long MaxSteps { get; init; } = StepBudget;

    public long MaxOutput { get; init; } = RunSettings.Unlimited;

    /// <summary>Whether a program that is seen to end runs compiled with no step limit, which is other code.</summary>
    public bool IsUnlimited { get; init; } = true;

    /// <summary>The arrivals before the default engine asks for a region, or zero to compile at once.</summary>
    public int Threshold { get; init; }

    /// <summary>Decides when the default engine's regions arrive.</summary>
    public int Timing { get; init; }

    public string Engine => Threshold > 0 ? "auto" : "jit";

    public bool CompilesDll { get; init; }

    /// <summary>The input on which the .dll is trained, if it is.</summary>
    public string? TrainingInput { get; init; }

    public RunSettings Settings => Program.Settings with
    {
        MaxSteps = MaxSteps,
        MaxOutput = MaxOutput,
        Unattended = true,
        NoSleep = true,
        Seed = Program.Settings.Seed ?? 1,
    };

    public static FuzzCase Draw(Generator generator, Dice dice)
    {
        bool isUnlimited = !dice.OneIn(3);
        var drawn = new FuzzCase(generator, generator.Generate(dice))
        {
            IsUnlimited = isUnlimited,
            MaxSteps = isUnlimited || dice.OneIn(3) ? StepBudget : dice.Between(1, 1 << dice.Between(5, 12)),
            MaxOutput = dice.OneIn(20) ? dice.Below(60) : RunSettings.Unlimited,
            Threshold = dice.Pick(0, 0, 0, 1, 3, 8),
            Timing = dice.Below(1000),
            Options = Usual with
            {
                Disabled = dice.OneIn(4) ? SomePasses(dice, oneIn: dice.Pick(2, 4)) : [],
                MaxRegionSize = dice.OneIn(6) ? dice.Between(1, dice.Pick(20, 100)) : Usual.MaxRegionSize,
            },
        };

        // A precompiled program uses its floor at once. Any other would end too soon to need it.
        bool isPrecompiled = dice.OneIn(2);
        return drawn with
        {
            TrainingInput = dice.OneIn(2) ? OtherInput(drawn.Program.Input, dice) : null,
            Options = drawn.Options with
            {
                IsPrecompiled = isPrecompiled,
                HasOnlyFloor = isPrecompiled && dice.OneIn(3),
                AllowanceOfCopies = dice.OneIn(3) ? dice.Pick(0, 0, 20, 200) : null,
                EagerInstructions = dice.OneIn(3) ? 0 : Usual.EagerInstructions,
            },
        };
    }

    /// <exception cref="Sources.DiagnosticException">The source does not assemble.</exception>
    public LoadedProgram Load() => ProgramLoader.Load(
        Generator.FileName,
        Encoding.UTF8.GetBytes(string.Join('\n', Program.Lines) + "\n"),
        new LoadOptions { Machine = Generator.Machine, Dialect = Program.Dialect });

    /// <summary>The settings for compiled code, given how many steps the interpreter took.</summary>
    public RunSettings SettingsAfter(long steps) =>
        IsUnlimited && steps < MaxSteps ? Settings with { MaxSteps = RunSettings.Unlimited } : Settings;

    public override string ToString()
    {
        (bool IsUnusual, string Text)[] facts =
        [
            (true, $"machine {Generator.Machine}"),
            (Program.Seed is not null, $"a mutant of {Program.Seed}"),
            (Program.Dialect is not null, $"dialect {Program.Dialect}"),
            (Settings.Strict, "strict"),
            (Settings.MaxStack != RunSettings.Unlimited, $"max-stack {Settings.MaxStack}"),
            (MaxOutput != RunSettings.Unlimited, $"max-output {MaxOutput}"),
            (true, $"max-steps {MaxSteps}{(IsUnlimited ? " only if it is reached" : "")}"),
            (Options.Disabled is not [], $"without {string.Join(", ", Options.Disabled)}"),
            (Options.MaxRegionSize != Usual.MaxRegionSize, $"regions of {Options.MaxRegionSize}"),
            (Threshold != 0, $"auto, with threshold {Threshold} and timing {Timing}"),
            (CompilesDll && TrainingInput is not null, $"trained on \"{TrainingInput}\""),
            (CompilesDll && Options.IsPrecompiled, Options.HasOnlyFloor ? "only the floor" : "as if precompiled"),
            (CompilesDll && Options.AllowanceOfCopies is not null, $"allowance {Options.AllowanceOfCopies}"),
            (CompilesDll && Options.EagerInstructions == 0, "compiled only when warm"),
            (Program.Input != "", $"input \"{Program.Input}\""),
        ];
        string heading = string.Join("; ", facts.Where(fact => fact.IsUnusual).Select(fact => fact.Text));
        return string.Join('\n', [heading, .. Program.Lines]);
    }

    private static string OtherInput(string input, Dice dice) => string.Join(
        ' ', input.Split(' ').Select(item => dice.OneIn(2) ? item : $"{dice.Word() >> dice.Between(1, 31)}"));

    private static string[] SomePasses(Dice dice, int oneIn) => [.. Optimizer.Optional.Where(_ => dice.OneIn(oneIn))];

    private FuzzCase With(RunSettings settings) => this with { Program = Program with { Settings = settings } };
}
