using System.CommandLine;
using KarmaJit.Fuzz.Generating;

namespace KarmaJit.Fuzz.Campaigns;

internal sealed class FuzzCommand : RootCommand
{
    private const int DefaultCount = 10_000;

    private readonly Option<long?> _count = new("--count") { Description = $"How many programs to try. [default: {DefaultCount}, or no limit with --minutes]" };
    private readonly Option<double?> _minutes = new("--minutes") { Description = "Stop after this long." };
    private readonly Option<uint> _seed = new("--seed") { Description = "Decides every program.", DefaultValueFactory = _ => 1 };
    private readonly Option<long> _first = new("--first") { Description = "The number of the first program." };
    private readonly Option<int> _workers = new("--workers") { Description = "How many processes share the work.", DefaultValueFactory = _ => Environment.ProcessorCount };
    private readonly Option<string> _machine = new("--machine") { Description = "The machine to write programs for.", DefaultValueFactory = _ => Generator.All[0].Machine };
    private readonly Option<int> _dll = new("--dll-every") { Description = "Also compile every Nth program to a .dll; 0 for none.", DefaultValueFactory = _ => 500 };
    private readonly Option<int> _failures = new("--max-failures") { Description = "Stop after this many failures.", DefaultValueFactory = _ => 1 };
    private readonly Option<bool> _show = new("--show") { Description = "Print the first program instead of running anything." };

    public FuzzCommand()
        : base("Runs random programs on the interpreter and on compiled code, and compares all that they leave behind.")
    {
        _machine.AcceptOnlyFromAmong([.. Generator.All.Select(generator => generator.Machine)]);
        Array.ForEach<Option>([_count, _minutes, _seed, _first, _workers, _machine, _dll, _failures, _show], Add);
        SetAction(Execute);
    }

    private int Execute(ParseResult arguments)
    {
        double? minutes = arguments.GetValue(_minutes);
        long count = arguments.GetValue(_count) ?? (minutes is null ? DefaultCount : long.MaxValue / 2);
        var all = new Batch(arguments.GetValue(_machine)!, arguments.GetValue(_seed), arguments.GetValue(_first), count, arguments.GetValue(_dll))
        {
            Deadline = minutes is { } limit ? DateTime.UtcNow.AddMinutes(limit) : DateTime.MaxValue,
        };
        if (arguments.GetValue(_show))
        {
            Console.WriteLine(all.Case(all.First));
            return 0;
        }

        return new Campaign(all, arguments.GetValue(_failures)).Run(Math.Max(arguments.GetValue(_workers), 1)) ? 0 : 1;
    }
}
