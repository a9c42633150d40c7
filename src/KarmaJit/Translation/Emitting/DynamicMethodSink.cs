using System.Reflection;
using System.Reflection.Emit;
using KarmaJit.Runtime.Execution;

namespace KarmaJit.Translation.Emitting;

/// <summary>Turns IL into machine code in this process. The code is collected with the last delegate to it.</summary>
internal sealed class DynamicMethodSink(ILGenerator il) : IIlSink
{
    private Label[] _labels = [];

    public static RegionCode Compile(IlMethod body, string name)
    {
        // Only with restrictedSkipVisibility does CreateDelegate compile at once, on this thread and not the guest's.
        Type[] parameters = [typeof(object), typeof(Machine), typeof(byte*), typeof(uint)];
        var method =
            new DynamicMethod(name, typeof(long), parameters, restrictedSkipVisibility: true) { InitLocals = false };
        body.WriteTo(new DynamicMethodSink(method.GetILGenerator(body.Bytes + 16)));

        // A delegate that is closed over its first argument is called directly; an open one shuffles its arguments.
        return (RegionCode)method.CreateDelegate(typeof(RegionCode), name);
    }

    public void Begin(IReadOnlyList<Type> locals, int labels)
    {
        foreach (Type local in locals)
        {
            il.DeclareLocal(local);
        }

        _labels = new Label[labels];
        for (int i = 0; i < labels; i++)
        {
            _labels[i] = il.DefineLabel();
        }
    }

    public void Emit(OpCode code, long operand)
    {
        switch (code.OperandType)
        {
            case OperandType.InlineNone: il.Emit(code); break;
            case OperandType.ShortInlineI or OperandType.ShortInlineVar: il.Emit(code, (byte)operand); break;
            case OperandType.InlineVar: il.Emit(code, (short)operand); break;
            case OperandType.InlineI: il.Emit(code, (int)operand); break;
            case OperandType.InlineI8: il.Emit(code, operand); break;
            default: il.Emit(code, BitConverter.Int64BitsToDouble(operand)); break;
        }
    }

    public void Branch(OpCode code, int label) => il.Emit(code, _labels[label]);

    public void Switch(int[] labels)
    {
        var targets = new Label[labels.Length];
        for (int i = 0; i < labels.Length; i++)
        {
            targets[i] = _labels[labels[i]];
        }

        il.Emit(OpCodes.Switch, targets);
    }

    public void Call(OpCode code, MethodInfo method) => il.Emit(code, method);

    public void LoadField(FieldInfo field) => il.Emit(OpCodes.Ldfld, field);

    public void MarkLabel(int label) => il.MarkLabel(_labels[label]);

    public void MarkSite(uint address)
    {
    }
}
