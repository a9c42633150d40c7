using static KarmaJit.Bench.Tiny.Conventions;

namespace KarmaJit.Bench.Tiny;

/// <summary>
/// A deliberately naive compiler from Tiny to Karma, with any of many conventions. It stands for the compilers that
/// users write, so that KarmaJit is not tuned to one of them.
/// </summary>
internal sealed partial class TinyCompiler
{
    private const uint FirstFreeCell = 0x10000;
    private const uint MemoryWords = 1 << 20;
    private const uint MaxImmediate = (1 << 19) - 1;

    // The function that is added to start 'main' deep in the stack.
    private const string Descend = "descend";

    private readonly TinyProgram _program;
    private readonly Conventions _use;
    private readonly AssemblyText _text;
    private readonly Dictionary<string, uint> _zeroedArrays = [];
    private readonly OrderedDictionary<string, Action> _routines = [];

    private TinyCompiler(TinyProgram program, Conventions conventions, string? file)
    {
        _program = program;
        _use = conventions;
        _text = new AssemblyText(conventions, file);
    }

    private string Result => $"r{_use.Result}";

    private string High => $"r{_use.Result + 1}";

    private string Operand => $"r{_use.Operand}";

    private string Scratch => $"r{_use.Scratch}";

    /// <param name="file">The source's path from the folder of the assembly, if that is to name its lines.</param>
    public static string[] Compile(string source, Conventions conventions, string? file = null)
    {
        const string Descent = $"""

            def {Descend}(calls):
                if calls:
                    return {Descend}(calls - 1) + 1
                return main()
            """;
        return new TinyCompiler(Parser.Parse(source + Descent), conventions, file).Write();
    }

    private static string LabelOf(char kind, string name) => $"{kind}.{name.ToLowerInvariant()}";

    private void Emit(params string[] lines) => _text.Emit(lines);

    private void StartLine(int line) => _text.StartLine(_function.Name == Descend ? 0 : line);

    private string[] Write()
    {
        Emit("start:");
        LayOutMemory();
        FillTables();
        Evaluate(new Node(Kind.Call, Node.Number((uint)_use.Depth), new Node(Kind.Function) { Name = Descend }));
        Emit($"lc {Result} 0", $"syscall {Result} EXIT");
        if (_use.FunctionValues == FunctionValue.IndexOfJump)
        {
            Emit(["functions:", $"divi {Result} 0", .. _program.Functions.Keys.Select(f => $"jmp {LabelOf('f', f)}")]);
        }

        foreach (Function function in _program.Functions.Values)
        {
            WriteFunction(function);
        }

        StartLine(0);
        foreach ((string name, Action write) in _routines)
        {
            Emit(name + ":");
            write();
            ReturnFromRoutine();
        }

        // Karma has no trap.
        Emit("out_of_bounds:", $"divi {Result} 0");
        return _text.Finish();
    }

    // Arrays of zeros and the stacks start at a fixed cell, so that their addresses are known as the code is written.
    private void LayOutMemory()
    {
        var zeroed = _program.Arrays.Where(array => array.Value.Contents is []).ToList();
        uint stackSize = (MemoryWords - FirstFreeCell - (uint)zeroed.Sum(array => array.Value.Size))
            / (uint)(_use.Areas.Length - 1);
        uint next = FirstFreeCell;
        _text.Reserve("unused", $"0x{FirstFreeCell:x} - .");
        foreach (string area in _use.Areas)
        {
            if (area == "arrays")
            {
                foreach ((string name, TinyArray array) in zeroed)
                {
                    _text.Reserve(LabelOf('a', name), $"{array.Size}");
                    _zeroedArrays[name] = next;
                    next += array.Size;
                }

                continue;
            }

            _text.Reserve(area, $"{stackSize}");
            if (area == "frames")
            {
                LoadNumber($"r{_use.FrameStack}", _use.Growth > 0 ? next : next + stackSize - 1);
            }
            else if (area != _use.Areas[^1])
            {
                LoadNumber($"r{StackPointer}", next + stackSize - 1);
            }

            next += stackSize;
        }
    }

    // The addresses of functions are stored at the start, as they must be for the original assembler.
    private void FillTables()
    {
        foreach ((string name, uint value) in _program.Globals)
        {
            _text.Cells(LabelOf('g', name), value);
        }

        foreach ((string name, TinyArray array) in _program.Arrays.Where(array => array.Value.Contents is not []))
        {
            Fill(LabelOf('a', name), array.Contents, _use.FunctionValues == FunctionValue.Address);
        }

        if (_use.FunctionValues == FunctionValue.IndexOfAddress)
        {
            Node[] functions = [.. _program.Functions.Keys.Select(name => new Node(Kind.Function) { Name = name })];
            Fill("functions", [Node.Number(0), .. functions], holdsAddresses: true);
        }

        void Fill(string label, Node[] items, bool holdsAddresses)
        {
            _text.Cells(
                label, [.. items.Select(x => x.Kind == Kind.Number ? x.Value : (uint)_program.NumberOf(x.Name))]);
            foreach ((int index, Node item) in items.Index().Where(x => holdsAddresses && x.Item.Kind == Kind.Function))
            {
                LoadAddress(Result, LabelOf('f', item.Name));
                LoadAddress(Operand, label);
                Emit($"storer {Result} {Operand} {index}");
            }
        }
    }

    private void LoadAddress(string register, string label) =>
        Emit(_use.Dialect == "early" ? $"lc {register} {label}" : $"la {register} {label}");

    /// <param name="name">A label that has this value, if one does.</param>
    private void LoadNumber(string register, uint value, string? name = null)
    {
        if (value <= MaxImmediate || value > ~MaxImmediate)
        {
            Emit($"lc {register} {name ?? $"{(int)value}"}");
        }
        else if (value < MemoryWords && _use.Dialect != "early")
        {
            Emit($"la {register} {name ?? $"{value}"}");
        }
        else if (_use.LoadsLeavesDirectly)
        {
            Emit($"load {register} {_text.Cells($"k.{value}", value)}");
        }
        else
        {
            Emit($"lc {register} {value >> 16}", $"shli {register} 16", $"ori {register} {value & 0xffff}");
        }
    }

    private void WriteStatement(Node node, (string Break, string Continue) loop)
    {
        if (node.Line > 0)
        {
            StartLine(node.Line);
        }

        switch (node)
        {
            case { Kind: Kind.Block }:
                Array.ForEach(node.Parts, part => WriteStatement(part, loop));
                break;
            case { Kind: Kind.If }:
                WriteBranch(node, arm => WriteStatement(arm, loop));
                break;
            case { Kind: Kind.Loop, Parts: [var test, var body, var advance] }:
                (string top, string again, string end) = (_text.NewLabel(), _text.NewLabel(), _text.NewLabel());
                Emit(top + ":");
                JumpUnless(test, end);
                WriteStatement(body, (end, again));
                Emit(again + ":");
                StartLine(node.Line);
                WriteStatement(advance, loop);
                Emit($"jmp {top}", end + ":");
                break;
            case { Kind: Kind.Break or Kind.Continue }:
                Emit($"jmp {(node.Kind == Kind.Break ? loop.Break : loop.Continue)}");
                break;
            case { Kind: Kind.Assign, Parts: [var place, var value] }:
                Evaluate(value);
                Assign(place);
                break;
            case { Kind: Kind.Return }:
                Return(node.Parts[0]);
                break;
            case { Kind: Kind.Print }:
                Evaluate(node.Parts[0]);
                Print();
                break;
            default:
                Evaluate(node.Parts[0]);
                break;
        }
    }

    private void Assign(Node place)
    {
        if (place.Kind == Kind.Element)
        {
            Temporary value = Keep();
            AddressOf(place);
            Restore(value, Operand);
            Emit($"storer {Operand} {Result} 0");
        }
        else
        {
            Emit(place.Kind == Kind.Global
                ? $"store {Result} {LabelOf('g', place.Name)}"
                : $"storer {Result} {LocalCell(place.Name)}");
        }
    }

    // Only the classic dialect prints unsigned numbers, so the last digit goes by itself.
    private void Print()
    {
        string last = _text.NewLabel();
        Emit($"lc {High} 0", $"divi {Result} 10", $"cmpi {Result} 0", $"jeq {last}", $"syscall {Result} PRINTINT");
        Emit(last + ":", $"syscall {High} PRINTINT", $"lc {Result} '\\n'", $"syscall {Result} PUTCHAR");
    }
}
