using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.Programs;

namespace KarmaJit.Guests;

/// <summary>
/// What the debugger and the profiler need to know of a machine's conventions. As it stands, it suits a machine with no
/// calls, no stack and no flags.
/// </summary>
internal class Inspector
{
    /// <summary>The states that the flags can be in, as <see cref="DescribeFlags"/> names them.</summary>
    public virtual string[] FlagStates => [];

    /// <summary>Whether programs keep doubles in registers.</summary>
    public virtual bool HasDoubles => false;

    /// <summary>The register that points below a stack which grows downwards, if there is one.</summary>
    public virtual int? StackPointer => null;

    /// <summary>Whether the machine keeps a true list of the calls under way, so that a debugger need not.</summary>
    public virtual bool KnowsCalls => false;

    /// <summary>1 if the instruction that is about to run is a call, -1 if it is a return, and otherwise 0.</summary>
    public virtual int DepthChange(Machine machine) => 0;

    /// <summary>Whether that instruction is a jump that returns, should it lead to just after a call.</summary>
    public virtual bool MayReturn(Machine machine) => false;

    /// <summary>Whether all that that instruction writes is addresses.</summary>
    public virtual bool YieldsAddresses(Machine machine) => false;

    /// <summary>The addresses of the stack's cells, the last pushed first.</summary>
    public virtual IEnumerable<uint> Stack(Machine machine) => [];

    /// <summary>Where functions start, in any order. Where there are no calls, labels part the code.</summary>
    public virtual IEnumerable<uint> Functions(LoadedProgram program) =>
        program.Map?.Labels.Select(label => label.Address) ?? [];

    /// <summary>On a machine with several threads of execution, the one whose turn it is.</summary>
    public virtual long Context(Machine machine) => 0;

    /// <summary>A register of any context; null if that has ended.</summary>
    public virtual ulong? RegisterOf(Machine machine, long context, int register) => machine.GetRegister(register);

    public virtual string DescribeFlags(uint flags) => $"{flags}";

    /// <param name="state">An index into <see cref="FlagStates"/>.</param>
    public virtual void SetFlags(Machine machine, int state) => throw new NotSupportedException();

    /// <summary>Whether the source line at an address may be an instruction.</summary>
    public virtual bool IsCode(Machine machine, uint address) => true;

    /// <summary>The data that has labels. Where the code lives outside memory, labels name none.</summary>
    public virtual IEnumerable<Datum> Data(LoadedProgram program, Machine machine) =>
        from label in program.Map?.Labels ?? []
        where machine.Layout.CodeEnd > 0 && label.Address >= machine.Layout.CodeEnd
        where label.Address < machine.Layout.Cells
        select new Datum(label.Name, label.Address, Cells: 1, DatumKind.Integers);
}
