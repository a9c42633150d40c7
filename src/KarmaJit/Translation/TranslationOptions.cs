using KarmaJit.Runtime.Execution;
using KarmaJit.Translation.Ir;
using KarmaJit.Translation.Lifting;
using KarmaJit.Translation.Passes;

namespace KarmaJit.Translation;

/// <summary>How to translate. None of it changes what a program does.</summary>
internal sealed record TranslationOptions
{
    /// <summary>The default of <see cref="Verifies"/>. The tests and the fuzzer set it.</summary>
    public static bool AlwaysVerifies { get; set; }

    /// <summary>The names of the passes that are switched off.</summary>
    public string[] Disabled { get; init; } = [];

    /// <summary>Other steps than <see cref="Optimizer.Steps"/>, for a test that plants a faulty one.</summary>
    public Step[]? Steps { get; init; }

    /// <summary>The instructions in one region: about what RyuJIT will optimise as one method.</summary>
    public int MaxRegionSize { get; init; } = 3000;

    /// <summary>
    /// Addresses that a compiled program must have regions for, though its own code may not reach them.
    /// </summary>
    public uint[] Roots { get => field ?? []; init; }

    /// <summary>Whether a compiled program will be turned into machine code before it runs.</summary>
    public bool IsPrecompiled { get; init; }

    /// <summary>Whether a compiled program gets no regions, so that a test can run all of it on its floor.</summary>
    public bool HasOnlyFloor { get; init; }

    /// <summary>If set, a compiled program is planned as a large one with only so much to spend on copies.</summary>
    public int? AllowanceOfCopies { get; init; }

    /// <summary>How much of a compiled program RyuJIT compiles before it is warm. A fuzzed one is no larger.</summary>
    public int EagerInstructions { get; init; } = Tiering.EagerInstructions;

    /// <summary>What training runs have shown of a whole program, if there were any.</summary>
    public Training? Training { get; init; }

    /// <summary>If set, compiled code counts its blocks here.</summary>
    public BlockCounters? Counters { get; init; }

    /// <summary>
    /// Whether to verify the IR after every pass, and to throw where a region cannot be translated instead of leaving
    /// its code to the interpreter.
    /// </summary>
    public bool Verifies { get; init; } = AlwaysVerifies;

    /// <summary>
    /// Told each pass's name, its result and whether it changed anything, on whichever thread translates. A graph may
    /// be dropped after that, and its region translated again.
    /// </summary>
    public Action<string, Graph, bool>? AfterPass { get; init; }

    /// <summary>Told, on any thread, roughly what share of a whole program has been translated.</summary>
    public Action<double>? Progress { get; init; }

    /// <summary>Told, on any thread, of each region of a whole program that is left to the interpreter.</summary>
    public Action<TranslationFailure>? Failed { get; init; }

    /// <summary>If set, the time of each stage is added up here.</summary>
    public StageTimes? Times { get; init; }

    /// <summary>
    /// Whether an exception from translating only costs its region, which is then interpreted. The tests and the
    /// fuzzer want to hear of every fault, and running out of budget is none.
    /// </summary>
    public bool Tolerates(Exception failure) =>
        failure is OverBudgetException || (!Verifies && failure is not OutOfMemoryException);

    public bool Has(string pass) => Array.IndexOf(Disabled, pass) < 0;
}

/// <summary>A region that could not be translated, and why.</summary>
internal sealed record TranslationFailure(uint Entry, string Cause);
