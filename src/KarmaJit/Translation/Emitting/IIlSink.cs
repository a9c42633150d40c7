using System.Reflection;
using System.Reflection.Emit;

namespace KarmaJit.Translation.Emitting;

/// <summary>
/// Takes a method's IL. The JIT and compiled programs each have a thin one, so they run the very same code.
/// </summary>
internal interface IIlSink
{
    void Begin(IReadOnlyList<Type> locals, int labels);

    /// <summary>
    /// An instruction with no operand, or with a number or a local's index, as its operand type says.
    /// </summary>
    void Emit(OpCode code, long operand);

    void Branch(OpCode code, int label);

    void Switch(int[] labels);

    void Call(OpCode code, MethodInfo method);

    void LoadField(FieldInfo field);

    void MarkLabel(int label);

    /// <summary>What follows belongs to the guest instruction at an address.</summary>
    void MarkSite(uint address);
}
