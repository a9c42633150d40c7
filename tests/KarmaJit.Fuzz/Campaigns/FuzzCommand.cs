using System.CommandLine;
using KarmaJit.Fuzz.Generating;
using KarmaJit.Fuzz.Karma;
using KarmaJit.Fuzz.Karma.Mutants;

namespace KarmaJit.Fuzz.Campaigns;

internal sealed class FuzzCommand : RootCommand
{
    private const int DefaultCount = 10_000;
    private const int UsageStatus = 2;

    private static readonly string Karma = Generator.All[0].Machine;

    private readonly Option<long?> _count = Define<long?>(
        "--count", $"How many programs to try. [default: {DefaultCount}, or no limit with --minutes]");

    private readonly Option<double?> _minutes = Define<double?>("--minutes", "Stop after this long.");
    private readonly Option<uint> _seed = Define("--seed", "Decides every program.", 1u);
    private readonly Option<long> _first = Define<long>("--first", "The number of the first program.");
    private readonly Option<int> _workers = Define(
        "--workers", "How many processes work; 0 for this one alone, which a hang stops.", Environment.ProcessorCount);

    private readonly Option<string> _machine = Define("--machine", "The machine to write programs for.", Karma);
    private readonly Option<Style[]> _styles = Define<Style[]>("--style", "Only these styles of Karma program.");
    private readonly Option<DirectoryInfo> _seeds = Define<DirectoryInfo>("--seeds", "Mutate the programs here.");
    private readonly Option<int> _dll = Define("--dll-every", "Compile every Nth program to a .dll; 0 for none.", 500);
    private readonly Option<int> _failures = Define("--max-failures", "Stop after this many failures.", 1);
    private readonly Option<bool> _show = Define<bool>("--show", "Print the first program and run nothing.");

    public FuzzCommand()
        : base("Runs random programs on the interpreter and on compiled code, and compares all that they leave behind.")
    {
        _machine.AcceptOnlyFromAmong([.. Generator.All.Select(generator => generator.Machine)]);
        _seeds.AcceptExistingOnly();
        Array.ForEach<Option>(
            [_count, _minutes, _seed, _first, _workers, _machine, _styles, _seeds, _dll, _failures, _show], Add);
        Add(new Embedding.SequenceCommand());
        SetAction(Execute);
    }

    private static Option<T> Define<T>(string name, string description) => new(name) { Description = description };

    private static Option<T> Define<T>(string name, string description, T usual) =>
        new(name) { Description = description, DefaultValueFactory = _ => usual };

    private static string? ObjectionTo(Batch batch) =>
        batch.Machine != Karma && batch.Styles is not [] ? "--style and --seeds are for Karma programs only"
        : batch.Seeds is { } folder && SeedFolder.Read(folder) is [] ? $"no .krm file under {folder} assembles"
        : null;

    private int Execute(ParseResult arguments)
    {
        Batch all = BatchOf(arguments);
        if (ObjectionTo(all) is { } objection)
        {
            Console.Error.WriteLine($"error: {objection}");
            return UsageStatus;
        }

        if (arguments.GetValue(_show))
        {
            Console.WriteLine(all.Case(all.First));
            return 0;
        }

        return new Campaign(all, arguments.GetValue(_failures)).Run(arguments.GetValue(_workers)) ? 0 : 1;
    }

    private Batch BatchOf(ParseResult arguments)
    {
        double? minutes = arguments.GetValue(_minutes);
        string? seeds = arguments.GetValue(_seeds)?.FullName;
        return new Batch(
            arguments.GetValue(_machine)!,
            arguments.GetValue(_seed),
            arguments.GetValue(_first),
            arguments.GetValue(_count) ?? (minutes is null ? DefaultCount : long.MaxValue / 2),
            arguments.GetValue(_dll))
        {
            Deadline = minutes is { } limit ? DateTime.UtcNow.AddMinutes(limit) : DateTime.MaxValue,
            Styles = arguments.GetValue(_styles) is [_, ..] styles ? styles : seeds is null ? [] : [Style.Mutants],
            Seeds = seeds,
        };
    }
}
