using System.Reflection;
using KarmaJit.Translation.Emitting;
using Mono.Cecil.Cil;
using MethodBody = Mono.Cecil.Cil.MethodBody;

namespace KarmaJit.Engines.Aot;

/// <summary>Writes IL into a method of a compiled program.</summary>
/// <param name="body">The method's body.</param>
/// <param name="importer">Finds the methods that it calls.</param>
/// <param name="markSite">Told the first instruction of each guest instruction, and that one's address.</param>
internal sealed class CecilSink(MethodBody body, Importer importer, Action<Instruction, uint>? markSite) : IIlSink
{
    // A large program has millions of instructions, so they are looked up in an array and share their operands.
    private static readonly OpCode[] Codes = ListCodes();
    private static readonly object[] Bytes = [.. Enumerable.Range(0, 256).Select(value => (object)(sbyte)value)];

    // A label is the next instruction to be written, which is made early and filled in when it comes.
    private Instruction?[] _labels = [];
    private Instruction? _next;
    private uint? _site;

    public void Begin(IReadOnlyList<Type> locals, int labels, int instructions)
    {
        foreach (Type local in locals)
        {
            body.Variables.Add(new VariableDefinition(importer.Import(local)));
        }

        _labels = new Instruction?[labels];
        body.Instructions.Capacity = instructions;
    }

    public void Emit(System.Reflection.Emit.OpCode code, long operand) =>
        Add(CodeOf(code), CodeOf(code).OperandType switch
        {
            OperandType.InlineNone => null,
            OperandType.ShortInlineVar or OperandType.InlineVar => body.Variables[(int)operand],
            OperandType.ShortInlineI => Bytes[(byte)operand],
            OperandType.InlineI => (int)operand,
            OperandType.InlineI8 => operand,
            _ => (object)BitConverter.Int64BitsToDouble(operand),
        });

    public void Branch(System.Reflection.Emit.OpCode code, int label) => Add(CodeOf(code), Target(label));

    public void Switch(int[] labels) => Add(OpCodes.Switch, Array.ConvertAll(labels, Target));

    public void Call(System.Reflection.Emit.OpCode code, MethodInfo method) =>
        Add(CodeOf(code), importer.Import(method));

    public void LoadField(FieldInfo field) =>
        Add(OpCodes.Ldfld, body.Method.Module.LookupToken(field.MetadataToken));

    public void MarkLabel(int label)
    {
        if (_next is not null)
        {
            Add(OpCodes.Nop, null);
        }

        _next = Target(label);
    }

    public void MarkSite(uint address) => _site = address;

    private static int IndexOf(short value) => (value & 0xff) + (value < 0 ? 256 : 0);

    private static OpCode CodeOf(System.Reflection.Emit.OpCode code) => Codes[IndexOf(code.Value)];

    private static OpCode[] ListCodes()
    {
        var codes = new OpCode[512];
        foreach (OpCode code in typeof(OpCodes).GetFields().Select(field => (OpCode)field.GetValue(null)!))
        {
            codes[IndexOf(code.Value)] = code;
        }

        return codes;
    }

    private Instruction Target(int label) => _labels[label] ??= Instruction.Create(OpCodes.Nop);

    private void Add(OpCode code, object? operand)
    {
        Instruction instruction = _next ?? Instruction.Create(OpCodes.Nop);
        (instruction.OpCode, instruction.Operand, _next) = (code, operand, null);
        body.Instructions.Add(instruction);
        if (_site is { } site)
        {
            markSite?.Invoke(instruction, site);
            _site = null;
        }
    }
}
