using KarmaJit.Guests;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.Machines.Nabla;

namespace KarmaJit.Machines.Nabla;

/// <summary>Nabla's calls, global stack and contexts, for the tracer, the debugger and the profiler.</summary>
internal sealed class NablaInspector : Inspector
{
    public override bool KnowsCalls => true;

    public override int DepthChange(Machine machine) =>
        ((NablaImage)machine.Image).Code.ElementAtOrDefault((int)machine.Pc).Opcode switch
        {
            Opcode.Call => 1,
            Opcode.Ret or Opcode.Yield => -1,
            _ => 0,
        };

    public override IEnumerable<uint> Stack(Machine machine) =>
        Enumerable.Range(0, (int)((NablaMachine)machine).GlobalStackSize).Reverse().Select(cell => (uint)cell);

    public override IEnumerable<uint> Functions(LoadedProgram program) =>
        ((NablaImage)program.Image).Functions.Select(function => function.Start);

    public override long Context(Machine machine) => ((NablaMachine)machine).RunningContext;

    public override ulong? RegisterOf(Machine machine, long context, int register) =>
        ((NablaMachine)machine).RegisterOf(context, register);
}
