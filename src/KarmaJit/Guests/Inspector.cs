using KarmaJit.Runtime.Execution;

namespace KarmaJit.Guests;

/// <summary>What the debugger and the profiler need to know of a machine's conventions. As it stands, it suits a machine with no calls and no stack.</summary>
internal class Inspector
{
    /// <summary>1 if the instruction that is about to run is a call, -1 if it is a return, and otherwise 0.</summary>
    public virtual int DepthChange(Machine machine) => 0;

    /// <summary>The addresses of the stack's cells, the last pushed first.</summary>
    public virtual IEnumerable<uint> Stack(Machine machine) => [];

    /// <summary>The addresses at which functions start, in any order. Where there are no calls, labels part the code.</summary>
    public virtual IEnumerable<uint> Functions(LoadedProgram program) => program.Map?.Labels.Select(label => label.Address) ?? [];

    /// <summary>On a machine with several threads of execution, the one whose turn it is.</summary>
    public virtual long Context(Machine machine) => 0;

    /// <summary>A register of any context; null if that has ended.</summary>
    public virtual ulong? RegisterOf(Machine machine, long context, int register) => machine.GetRegister(register);

    public virtual string DescribeFlags(uint flags) => $"{flags}";
}
