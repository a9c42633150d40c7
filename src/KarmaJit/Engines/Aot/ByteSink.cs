using System.Reflection;
using System.Reflection.Emit;
using KarmaJit.Translation.Emitting;

namespace KarmaJit.Engines.Aot;

/// <summary>Encodes a method's IL as an assembly holds it.</summary>
/// <param name="size">Its length in bytes.</param>
/// <param name="markSite">Told the offset of each guest instruction's IL, and that one's address.</param>
internal sealed class ByteSink(int size, Action<int, uint>? markSite) : IIlSink
{
    private const int TokenBytes = 4;

    private readonly byte[] _code = new byte[size];
    private readonly List<Jump> _jumps = [];
    private readonly List<Use> _uses = [];
    private int[] _labels = [];
    private int _offset;
    private int _depth;
    private uint? _site;

    public IReadOnlyList<Type> Locals { get; private set; } = [];

    /// <summary>The methods and fields that it names, once each.</summary>
    public List<MemberInfo> Members { get; } = [];

    public int MaxStack { get; private set; }

    public void Begin(IReadOnlyList<Type> locals, int labels) => (Locals, _labels) = (locals, new int[labels]);

    public void Emit(OpCode code, long operand) => Add(code, operand, code.OperandType switch
    {
        OperandType.InlineNone => 0,
        OperandType.ShortInlineVar or OperandType.ShortInlineI => 1,
        OperandType.InlineVar => 2,
        OperandType.InlineI => 4,
        _ => 8,
    });

    public void Branch(OpCode code, int label)
    {
        int bytes = code.OperandType == OperandType.ShortInlineBrTarget ? 1 : 4;
        Add(code, 0, bytes);
        _jumps.Add(new Jump(_offset - bytes, bytes, _offset, label));
    }

    public void Switch(int[] labels)
    {
        Add(OpCodes.Switch, labels.Length, 4);
        int end = _offset + (4 * labels.Length);
        foreach (int label in labels)
        {
            _jumps.Add(new Jump(_offset, 4, end, label));
            _offset += 4;
        }
    }

    public void Call(OpCode code, MethodInfo method)
    {
        _depth -= method.GetParameters().Length + (method.IsStatic ? 0 : 1);
        _depth += method.ReturnType == typeof(void) ? 0 : 1;
        Name(code, method);
    }

    public void LoadField(FieldInfo field) => Name(OpCodes.Ldfld, field);

    public void MarkLabel(int label) => _labels[label] = _offset;

    public void MarkSite(uint address) => _site = address;

    /// <summary>The finished IL, given the token of each of the <see cref="Members"/>.</summary>
    public byte[] Finish(int[] tokens)
    {
        _jumps.ForEach(jump => Put(jump.Offset, _labels[jump.Label] - jump.Origin, jump.Bytes));
        _uses.ForEach(use => Put(use.Offset, tokens[use.Member], TokenBytes));
        return _code;
    }

    // A call's effect depends on its signature.
    private static int ChangeOfDepth(OpCode code) => code.FlowControl == FlowControl.Call
        ? 0
        : code.StackBehaviourPush switch { StackBehaviour.Push0 => 0, StackBehaviour.Push1_push1 => 2, _ => 1 }
            - code.StackBehaviourPop switch
            {
                StackBehaviour.Pop0 => 0,
                StackBehaviour.Pop1 or StackBehaviour.Popi or StackBehaviour.Popref or StackBehaviour.Varpop => 1,
                _ => 2,
            };

    private void Name(OpCode code, MemberInfo member)
    {
        if (!Members.Contains(member))
        {
            Members.Add(member);
        }

        Add(code, 0, TokenBytes);
        _uses.Add(new Use(_offset - TokenBytes, Members.IndexOf(member)));
    }

    private void Add(OpCode code, long operand, int operandBytes)
    {
        // A site that no instruction follows has no offset of its own.
        if (_site is { } site)
        {
            markSite?.Invoke(_offset, site);
            _site = null;
        }

        if (code.Size == 2)
        {
            _code[_offset++] = (byte)(code.Value >> 8);
        }

        _code[_offset++] = (byte)code.Value;
        Put(_offset, operand, operandBytes);
        _offset += operandBytes;

        // The emitter leaves nothing on the stack across a jump, so the depth can be counted in a straight line.
        _depth += ChangeOfDepth(code);
        MaxStack = Math.Max(MaxStack, _depth);
    }

    private void Put(int offset, long value, int bytes)
    {
        for (int i = 0; i < bytes; i++)
        {
            _code[offset + i] = (byte)(value >> (8 * i));
        }
    }

    private readonly record struct Jump(int Offset, int Bytes, int Origin, int Label);

    private readonly record struct Use(int Offset, int Member);
}
