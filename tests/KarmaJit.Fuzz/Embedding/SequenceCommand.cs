using System.CommandLine;
using KarmaJit.Fuzz.Checking;

namespace KarmaJit.Fuzz.Embedding;

internal sealed class SequenceCommand : Command
{
    // A sequence takes a fraction of a second, unless an engine has gone astray with no step limit to stop it.
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    private readonly Option<long> _count = Define("--count", "How many sequences to try.", 2000L);
    private readonly Option<uint> _seed = Define("--seed", "Decides every sequence.", 1u);
    private readonly Option<long> _first = Define("--first", "The number of the first sequence.", 0L);
    private readonly Option<int> _dll = Define("--dll-every", "Try every Nth on a .dll too; 0 for none.", 20);

    public SequenceCommand()
        : base("sequences", "Uses instances as a host would: calls, writes, system calls and resumed runs.")
    {
        Array.ForEach<Option>([_count, _seed, _first, _dll], Add);
        SetAction(Execute);
    }

    private static Option<T> Define<T>(string name, string description, T usual) =>
        new(name) { Description = description, DefaultValueFactory = _ => usual };

    private int Execute(ParseResult arguments)
    {
        (uint seed, long first) = (arguments.GetValue(_seed), arguments.GetValue(_first));
        int dllEvery = arguments.GetValue(_dll);
        var tally = new Tally();
        for (long number = first; number < first + arguments.GetValue(_count); number++)
        {
            var sequence = new SequenceCase(seed, number);
            bool compilesDll = dllEvery > 0 && number % dllEvery == 0;
            Task<string?> check = Task.Run(() => SequenceChecker.Check(sequence, compilesDll, tally));
            if ((check.Wait(Patience) ? check.Result : "an engine hangs") is { } disagreement)
            {
                Console.WriteLine($"{sequence}\n{disagreement}");
                Console.WriteLine($"sequences --seed {seed} --first {number} --count 1 --dll-every {dllEvery}");
                return 1;
            }
        }

        Console.WriteLine($"{tally}\n{tally.Programs} sequences, no disagreement");
        return 0;
    }
}
