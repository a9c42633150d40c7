using System.Text;
using KarmaJit.Fuzz.Generating;
using KarmaJit.Guests;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.IO;
using KarmaJit.Runtime.Machines.Karma;
using KarmaJit.Runtime.Settings;

namespace KarmaJit.Fuzz.Karma.Mutants;

/// <summary>A program to mutate. It is held as its disassembly, which has one spelling and no includes.</summary>
internal sealed class Seed
{
    // A bound below this is left alone when loops are cut short.
    private const int LongLoop = 100;

    private readonly string _name;
    private readonly string? _input;
    private readonly bool _isSnippet;
    private readonly KarmaImage _image;
    private readonly Lazy<string[]> _lines;
    private readonly Lazy<(HashSet<uint> Ran, bool Ended)> _trial;

    /// <param name="name">Where it came from.</param>
    /// <param name="program">The program.</param>
    /// <param name="input">Its input, or null for a few small numbers, which a workload takes for its size.</param>
    /// <param name="isSnippet">Whether it expects to start with values in its registers.</param>
    public Seed(string name, LoadedProgram program, string? input, bool isSnippet)
    {
        (_name, _input, _isSnippet, _image) = (name, input, isSnippet, (KarmaImage)program.Image);
        _lines = new(() => Disassemble(program));
        _trial = new(Try);
    }

    public GeneratedProgram Mutate(Dice dice, Seed donor)
    {
        // Where the loops are cut short, the program goes on to code that the trial never reached.
        bool shortens = !_trial.Value.Ended && !dice.OneIn(4);
        var mutator = new Mutator(dice, _image.Dialect, _lines.Value, shortens ? null : _trial.Value.Ran);
        if (shortens)
        {
            mutator.LowerBounds(LongLoop);
        }

        mutator.Mutate(donor._lines.Value);
        if (_isSnippet || dice.OneIn(8))
        {
            mutator.Repeat();
        }

        IEnumerable<int> numbers = Enumerable.Range(0, 12).Select(i => dice.Between(1, i == 0 ? 6 : 40));
        return new GeneratedProgram(mutator.Lines)
        {
            Dialect = _image.Dialect.Name,
            Input = _input ?? string.Join(' ', numbers),
            Seed = _name,
        };
    }

    private static string[] Disassemble(LoadedProgram program)
    {
        using var text = new StringWriter();
        program.Guest.Disassemble(program.Image, program.Map, listing: false, text);
        return text.ToString().Split('\n', StringSplitOptions.RemoveEmptyEntries);
    }

    /// <summary>Finds the instructions that a case will reach, since changing another shows nothing.</summary>
    private (HashSet<uint> Ran, bool Ended) Try()
    {
        var settings = new RunSettings { MaxSteps = GeneratedProgram.StepBudget, Unattended = true };
        using var input = new MemoryStream(Encoding.UTF8.GetBytes(_input ?? "3 5 7"));
        using Machine machine = _image.Start(settings, new GuestConsole(input, Stream.Null, Stream.Null));
        HashSet<uint> ran = [];
        Ending ending = new Dispatcher(machine, source: null, new StepObserver(at => ran.Add(at.Pc))).Run();
        return (ran, ending.Kind != EndingKind.StepLimit);
    }
}
