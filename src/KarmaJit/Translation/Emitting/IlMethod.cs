using System.Reflection;
using System.Reflection.Emit;
using KarmaJit.Translation.Ir;

namespace KarmaJit.Translation.Emitting;

/// <summary>
/// A region's IL, kept until it is known to be within RyuJIT's limits. Its arguments are those of
/// <see cref="Runtime.Execution.RegionCode"/>, after one unused.
/// </summary>
internal sealed class IlMethod
{
    /// <summary>Even an empty method takes RyuJIT about as long as so many bytes of IL.</summary>
    public const int CostOfMethod = 400;

    // RyuJIT compiles a method without optimisation at 60,000 bytes, 20,000 instructions, 2,000 blocks or 8,000
    // references to locals, and stops inlining at about 900 locals. Stay well clear.
    private const int MaxBytes = 56_000;
    private const int MaxInstructions = 19_000;
    private const int MaxBlocks = 1_900;
    private const int MaxLocalReferences = 7_600;
    private const int MaxLocals = 800;

    // What inlining a helper may add.
    private const int LocalsPerCall = 2;

    private readonly List<object> _references = [];
    private readonly List<Type> _locals = [];
    private Item[] _items = new Item[256];
    private int _count;
    private int _labels;
    private int _instructions;
    private int _blocks;
    private int _calls;
    private int _localReferences;
    private uint _site = uint.MaxValue;

    private enum Kind : byte
    {
        Plain,
        Wide,
        Branch,
        Switch,
        Call,
        Field,
        Label,
        Site,
    }

    public int Bytes { get; private set; }

    /// <summary>A measure of the time and space that compiling it takes, in bytes of IL.</summary>
    public int Cost => Bytes + CostOfMethod;

    /// <summary>Its size as a share of the nearest of RyuJIT's limits.</summary>
    public double Fullness => Math.Max(
        Math.Max((double)Bytes / MaxBytes, (double)_instructions / MaxInstructions),
        Math.Max(
            Math.Max((double)_blocks / MaxBlocks, (double)_localReferences / MaxLocalReferences),
            (double)(_locals.Count + (LocalsPerCall * _calls)) / MaxLocals));

    public bool WillBeOptimized => Fullness <= 1;

    public static Type TypeOf(IrType type) =>
        type == IrType.I32 ? typeof(int) : type == IrType.I64 ? typeof(long) : typeof(double);

    public int AddLocal(IrType type)
    {
        _locals.Add(TypeOf(type));
        return _locals.Count - 1;
    }

    public int NewLabel() => _labels++;

    public void Emit(OpCode code) => Add(Kind.Plain, code, 0, 0);

    public void LoadMachine() => Reference(OpCodes.Ldarg_1, 0, 0);

    public void LoadMemory() => Reference(OpCodes.Ldarg_2, 0, 0);

    public void LoadEntry() => Reference(OpCodes.Ldarg_3, 0, 0);

    public void LoadLocal(int index) => Local(index, IlCodes.FirstLoads, OpCodes.Ldloc_S, OpCodes.Ldloc);

    public void LoadLocalAddress(int index) => Local(index, [], OpCodes.Ldloca_S, OpCodes.Ldloca);

    public void StoreLocal(int index) => Local(index, IlCodes.FirstStores, OpCodes.Stloc_S, OpCodes.Stloc);

    public void Load(int value)
    {
        if ((uint)value < IlCodes.FirstConstants.Length)
        {
            Emit(IlCodes.FirstConstants[value]);
            return;
        }

        bool isShort = value == (sbyte)value;
        Add(Kind.Plain, isShort ? OpCodes.Ldc_I4_S : OpCodes.Ldc_I4, value, isShort ? 1 : 4);
    }

    public void Load(IrType type, long bits)
    {
        if (type == IrType.I32)
        {
            Load((int)bits);
        }
        else if (type == IrType.I64 && bits == (int)bits)
        {
            Load((int)bits);
            Emit(OpCodes.Conv_I8);
        }
        else
        {
            Add(Kind.Wide, type == IrType.I64 ? OpCodes.Ldc_I8 : OpCodes.Ldc_R8, Keep(bits), 8);
        }
    }

    public void Branch(OpCode code, int label)
    {
        _blocks += code.FlowControl == FlowControl.Cond_Branch ? 1 : 0;
        Add(Kind.Branch, code, label, 4);
    }

    public void Switch(int[] labels)
    {
        Add(Kind.Switch, OpCodes.Switch, Keep(labels), 4);
        Bytes += 4 * labels.Length;
    }

    public void Call(MethodInfo method)
    {
        _calls++;
        Add(Kind.Call, OpCodes.Call, Keep(method), 4);
    }

    /// <summary>Calls a method that RyuJIT will not inline.</summary>
    public void Call(OpCode code, MethodInfo method) => Add(Kind.Call, code, Keep(method), 4);

    public void LoadField(FieldInfo field) => Add(Kind.Field, OpCodes.Ldfld, Keep(field), 4);

    public void MarkLabel(int label)
    {
        _blocks += _count > 0 && _items[_count - 1].Kind == Kind.Label ? 0 : 1;
        Append(new Item(Kind.Label, 0, 0, label));
    }

    public void MarkSite(uint address)
    {
        if (address != _site)
        {
            Append(new Item(Kind.Site, 0, 0, (int)(_site = address)));
        }
    }

    /// <summary>Ends the method, and gives its near branches their short forms.</summary>
    public void Finish()
    {
        int[] offsets = new int[_labels];
        int offset = 0;
        for (int i = 0; i < _count; i++)
        {
            offset += _items[i].Bytes + TableBytesOf(_items[i]);
            if (_items[i].Kind == Kind.Label)
            {
                offsets[_items[i].Operand] = offset;
            }
        }

        // Shortening one branch only brings the targets of the others nearer.
        offset = 0;
        for (int i = 0; i < _count; i++)
        {
            Item item = _items[i];
            offset += item.Bytes + TableBytesOf(item);
            if (item.Kind == Kind.Branch && offsets[item.Operand] - offset is >= sbyte.MinValue and <= sbyte.MaxValue)
            {
                _items[i] = new Item(Kind.Branch, 2, IlCodes.ShortFormOf(item.Code), item.Operand);
                Bytes -= item.Bytes - 2;
            }
        }

        Resize(_count);
    }

    public void WriteTo(IIlSink sink)
    {
        sink.Begin(_locals, _labels);
        foreach (Item item in _items)
        {
            OpCode code = IlCodes.At(item.Code);
            switch (item.Kind)
            {
                case Kind.Plain: sink.Emit(code, item.Operand); break;
                case Kind.Wide: sink.Emit(code, (long)_references[item.Operand]); break;
                case Kind.Branch: sink.Branch(code, item.Operand); break;
                case Kind.Switch: sink.Switch((int[])_references[item.Operand]); break;
                case Kind.Call: sink.Call(code, (MethodInfo)_references[item.Operand]); break;
                case Kind.Field: sink.LoadField((FieldInfo)_references[item.Operand]); break;
                case Kind.Label: sink.MarkLabel(item.Operand); break;
                default: sink.MarkSite((uint)item.Operand); break;
            }
        }
    }

    private int Keep(object reference)
    {
        _references.Add(reference);
        return _references.Count - 1;
    }

    private void Local(int index, OpCode[] ownForms, OpCode shortForm, OpCode longForm)
    {
        if (index < ownForms.Length)
        {
            Reference(ownForms[index], 0, 0);
        }
        else
        {
            Reference(index <= byte.MaxValue ? shortForm : longForm, index, index <= byte.MaxValue ? 1 : 2);
        }
    }

    private void Reference(OpCode code, int operand, int operandBytes)
    {
        _localReferences++;
        Add(Kind.Plain, code, operand, operandBytes);
    }

    private void Add(Kind kind, OpCode code, int operand, int operandBytes)
    {
        _instructions++;
        Bytes += code.Size + operandBytes;
        Append(new Item(kind, (byte)(code.Size + operandBytes), IlCodes.IndexOf(code), operand));
    }

    private void Append(Item item)
    {
        if (_count == _items.Length)
        {
            Resize(2 * _count);
        }

        _items[_count++] = item;
    }

    // The generic method would have to be compiled before the first region could be.
    private void Resize(int capacity)
    {
        var items = new Item[capacity];
        Array.Copy(_items, items, _count);
        _items = items;
    }

    private int TableBytesOf(Item item) => item.Kind == Kind.Switch ? 4 * ((int[])_references[item.Operand]).Length : 0;

    // A large program has millions of these, so they hold nothing that the collector has to trace.
    private readonly record struct Item(Kind Kind, byte Bytes, short Code, int Operand);
}
