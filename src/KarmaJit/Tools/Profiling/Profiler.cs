using System.Runtime.InteropServices;
using KarmaJit.Engines.Jit;
using KarmaJit.Guests;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.IO;
using KarmaJit.Runtime.Settings;
using KarmaJit.Translation;
using KarmaJit.Translation.Lifting;

namespace KarmaJit.Tools.Profiling;

/// <summary>
/// One profiled run. Compiled code counts whole blocks; this adds the interpreted instructions and the blocks that were
/// left half-way.
/// </summary>
internal sealed class Profiler : RunObserver, IDisposable
{
    private readonly LoadedProgram _program;
    private readonly BlockCounters _blocks = new();
    private readonly Executable _executable;
    private readonly FunctionTable _functions;
    private readonly StackSampler _sampler;

    // An array for the code, where nearly all counts fall, and a table for whatever else a program runs.
    private readonly long[] _inCode;
    private readonly Dictionary<uint, long> _elsewhere = [];

    public Profiler(LoadedProgram program, RunSettings settings, Engine engine, GuestConsole console)
    {
        _program = RecoveredSource.Of(program);
        _executable = new Executable(
            program, settings with { CountSteps = true }, engine, new TranslationOptions { Counters = _blocks });
        Machine = _executable.Start(new GuestConsole(console.Input, console.Output, console.Error)
        {
            IsStandard = console.IsStandard,
            IsProfiled = true,
        });
        _inCode = new long[Math.Max(Machine.Layout.CodeEnd, Machine.Layout.CodeSize)];
        _functions = new FunctionTable(_program, (uint)_inCode.Length);
        _sampler = new StackSampler(_functions);
    }

    public Machine Machine { get; }

    /// <summary>Runs <see cref="Machine"/> to its end.</summary>
    public Profile Run()
    {
        long steps = _executable.Run(Machine, this).Steps!.Value;
        foreach (BlockCount block in _blocks.Read(Machine).Where(block => block.Runs > 0))
        {
            Array.ForEach(block.Instructions, address => CountOf(address) += block.Runs);
        }

        var counts = new Dictionary<uint, long>(_elsewhere);
        for (uint address = 0; address < _inCode.Length; address++)
        {
            if (_inCode[address] > 0)
            {
                counts[address] = _inCode[address];
            }
        }

        return new Profile(_program, _functions, counts, _sampler.Finish(steps));
    }

    public override long NextSampleInterval() => _sampler.NextInterval();

    public override void Interpreting(Machine machine) => CountOf(machine.Pc)++;

    public override void LeftBlock(uint start, uint end)
    {
        foreach (uint address in start == end ? [] : _blocks.InstructionsOf(start, end))
        {
            CountOf(address)++;
        }
    }

    public override void Sample(Machine machine, long steps) => _sampler.Sample(machine, steps);

    public void Dispose() => Machine.Dispose();

    private ref long CountOf(uint address) =>
        ref address < _inCode.Length
            ? ref _inCode[address]
            : ref CollectionsMarshal.GetValueRefOrAddDefault(_elsewhere, address, out _);
}
