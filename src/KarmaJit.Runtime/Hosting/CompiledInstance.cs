using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.IO;
using KarmaJit.Runtime.Machines.Karma;
using KarmaJit.Runtime.Programs;
using KarmaJit.Runtime.Settings;

namespace KarmaJit.Runtime.Hosting;

/// <summary>An instance whose code was compiled ahead of time.</summary>
internal sealed class CompiledInstance : Instance<CallException>
{
    private readonly CompiledProgram _program;
    private readonly RegionSource? _metered;

    public CompiledInstance(CompiledProgram program, Stream input, Stream output)
        : this(program, (KarmaMachine)program.Start(new GuestConsole(input, output, new MemoryStream())))
    {
    }

    private CompiledInstance(CompiledProgram program, KarmaMachine machine)
        : base(machine) => (_program, _metered) = (program, program.MeteredSource(machine));

    public SourceMap? Map => field ??= _program.ReadMap();

    protected override RegionSource? SourceFor(RunSettings settings) => settings.IsMetered ? _metered : _program;

    protected override CallException Describe(Machine machine, long? steps, string notes) =>
        new(machine, Map, steps, notes);

    protected override Exception Failure(Machine machine, CallException result) => result;
}
