using KarmaJit.Fuzz.Generating;
using KarmaJit.Runtime.Machines.Karma;

namespace KarmaJit.Fuzz.Karma.Compiled;

/// <summary>
/// Writes a program as a compiler from C would: functions of <see cref="Idioms"/> over byte addresses, with their
/// locals on a second stack. Every role gets a random register. <c>main</c> runs many rounds, and some things happen
/// only in a late one, when the code around them has been compiled.
/// </summary>
internal sealed partial class CompiledWriter : Writer
{
    private const int MaxNesting = 2;

    // Translation is most of a case's cost, so past this size statements stop nesting.
    private const int MaxSize = 160;

    private const int RoundCell = Heap - 8;
    private const int HandlerCell = Heap - 7;
    private const int PointerCell = Heap - 6;
    private const int SampleCount = 16;

    private static readonly int[] EdgeWords =
        [0, 1, -1, int.MinValue, int.MaxValue, int.MinValue + 1, 0x7f, 0x80, 0xff, 0x7fff, 0x8000, -0x80, 31, 32];

    // Scratch registers, of which the first two are a pair.
    private readonly int _a, _b, _c;

    // The second stack's pointer, a byte address, a loop's counter, the recursive calls left, and a checksum.
    private readonly int _stack, _address, _counter, _depth, _checksum;

    private readonly int[] _values;
    private readonly Idioms _idioms;
    private readonly Action[] _statements;
    private readonly string _samples;
    private readonly int _rounds;
    private int _nesting;

    // The words of the present function on the second stack, and the counters saved below them.
    private int _slots, _saved;

    public CompiledWriter(Dice dice, Dialect dialect)
        : base(dice, dialect)
    {
        int usable = dialect.HasFrames ? KarmaMachine.FramePointer : KarmaMachine.StackPointer;
        _a = dice.Below(usable - 1);
        _b = _a + 1;
        int[] r = dice.Shuffled([.. Enumerable.Range(0, usable).Except([_a, _b])]);
        (_c, _stack, _address, _counter, _depth, _checksum) = (r[0], r[1], r[2], r[3], r[4], r[5]);
        _values = r[6..dice.Between(8, r.Length)];
        _idioms = new Idioms(this, _a, _b, _c);
        _rounds = dice.Pick(6, 20, 40, 70);
        _samples = Table(Enumerable.Range(0, SampleCount)
            .Select(_ => $"{(dice.OneIn(2) ? dice.Word() : (uint)dice.Pick<int>(EdgeWords))}"));

        Action[] plain = [Idiom, Idiom, Idiom, Bytes, Bytes, Bytes, Local, Local, If, ByteLoop, Dispatch];
        Action[] calls = [Call, Call, Recurse, Recurse, Try, Throw, PatchCaller];
        _functions = [.. Enumerable.Range(0, dice.Pick(0, 0, 1, 2, 3, dice.Between(4, 12))).Select(_ => NewLabel())];
        _statements = [.. Some(plain, dice.Between(1, 4)), .. Some(calls, _functions.Length > 0 ? 3 : 0)];

        Action[] Some(Action[] kinds, int count) => [.. Enumerable.Range(0, count).Select(_ => dice.Pick(kinds))];
    }

    private bool HasRoom => _nesting < MaxNesting && Listing.Size < MaxSize;

    public override string[] Write()
    {
        for (_current = 0; _current < _functions.Length; _current++)
        {
            WriteFunction();
        }

        string top = NewLabel();
        Place("main");

        // The second stack lies apart, in the data, or where the first will grow into it.
        LoadWord(_stack, Dice.Pick(1 << 16, 1 << 16, 1 << 19, LastCell - 20_000, LastCell - 200, Heap + 12));
        OpenFrame();
        Place(top);
        Array.ForEach(_values, Sample);
        SetDepth();
        Statements(Dice.Between(1, 3));
        if (_functions.Length > 0)
        {
            (_statements.Contains(Throw) ? Try : (Action)Call)();
        }

        Emit($"load r{_a} {RoundCell}", $"addi r{_a} 1", $"store r{_a} {RoundCell}", $"cmpi r{_a} {_rounds}");
        Emit($"jl {top}", $"syscall r{_checksum} 102", $"syscall r{_checksum} 0");
        return Listing.Finish("main");
    }

    private void Statements(int count)
    {
        for (int i = 0; i < count; i++)
        {
            Dice.Pick(_statements)();
        }
    }

    private void Body()
    {
        Action body = HasRoom && !Dice.OneIn(3) ? () => Statements(1) : Arithmetic;
        _nesting++;
        body();
        _nesting--;
    }

    private int Value() => Slips ? Dice.Pick(_a, _b, _c, _address) : Dice.Pick(_values);

    /// <summary>Makes a result count: a wrong one would otherwise mostly be overwritten unseen.</summary>
    private void Observe(int register) => Emit($"{Dice.Pick("add", "add", "sub")} r{_checksum} r{register} 0");

    private string Table(IEnumerable<string> words)
    {
        string directive = Dialect.HasFrames || Dice.OneIn(2) ? ".const" : ".data";
        return Listing.Constant(words.Select(word => $"{directive} {word}"));
    }

    /// <summary>Loads an awkward word, another in each round.</summary>
    private void Sample(int register)
    {
        Emit($"load r{register} {RoundCell}", $"addi r{register} {Dice.Below(SampleCount)}");
        Emit($"andi r{register} {SampleCount - 1}");
        Index(register, _samples);
    }

    /// <summary>Replaces an index with that entry of a table.</summary>
    private void Index(int register, string table) =>
        Emit($"la r{_c} {table}", $"add r{register} r{_c} 0", $"loadr r{register} r{register} 0");

    private void Arithmetic()
    {
        int result = Value();
        Emit($"{Dice.Pick("add", "sub", "xor")} r{result} r{Dice.Pick(Value(), _checksum)} {Dice.Between(-2, 9)}");
        Observe(result);
    }

    private void Idiom()
    {
        int result = Value();
        Point();
        _idioms.Any(result, Value(), Value(), _address);
        Observe(result);
    }

    /// <summary>Makes a byte address: of a local, of a global, of an element, or near an end of memory.</summary>
    private void Point()
    {
        if (Dice.OneIn(4))
        {
            Emit($"mov r{_address} r{_stack} {_saved}", $"shli r{_address} 2", $"addi r{_address} {Dice.Below(4)}");
            return;
        }

        if (Dice.OneIn(5))
        {
            // Scaling drops the top bits of the index, so that the cell is not simply the index plus a constant.
            LoadWord(_address, Dice.Pick(3, (3 << 30) + 3, int.MinValue + 1));
            Emit($"and r{_address} r{Value()} 0", $"shli r{_address} 2", $"addi r{_address} {4 * Heap}");
            return;
        }

        LoadWord(_address, 4 * (Dice.OneIn(20) ? Dice.Pick(LastCell - 5, Listing.Size, (1 << 28) + Heap) : Heap));
        if (Dice.OneIn(3))
        {
            // A pointer that has been through memory could be anything.
            Emit($"store r{_address} {PointerCell}", $"storer r{_checksum} r{_stack} {_saved}");
            Emit($"load r{_address} {PointerCell}");
        }

        if (!Dice.OneIn(6))
        {
            Emit($"mov r{_a} r{Dice.Pick(Value(), _checksum)} 0", $"andi r{_a} {Dice.Pick(3, 7, 6, 12, 15)}");
            Emit($"add r{_address} r{_a} 0");
        }
    }

    /// <summary>Loads and stores of any width near one address, so that they overlap.</summary>
    private void Bytes()
    {
        Point();
        for (int i = Dice.Between(2, 3); i > 0; i--)
        {
            int value = Value();
            Dice.Pick<Action>(
                () => _idioms.Store(value, _address),
                () => _idioms.Store(value, _address),
                () => _idioms.Load(value, _address),
                () => _idioms.Load(value, _address),
                () => Emit($"{Dice.Pick("load", "store")} r{value} {Heap + Dice.Below(3)}"),
                Local)();
            Observe(value);
        }
    }

    private void Local()
    {
        Emit($"storer r{Value()} r{_stack} {_saved + Dice.Below(_slots)}");
        Body();
        int result = Value();
        Emit($"loadr r{result} r{_stack} {_saved + Dice.Below(_slots)}");
        Observe(result);
    }

    private void If()
    {
        string skip = NewLabel();
        _idioms.CompareSigned(Value(), Value());
        Emit($"{AnyCondition()} {skip}");
        Body();
        Place(skip);
    }

    /// <summary>A loop over bytes with a signed counter, which starts below zero as often as not.</summary>
    private void ByteLoop() => WithCounter(() =>
    {
        string top = NewLabel();
        int value = Value();
        int start = Dice.Between(-4, 3);
        Emit($"lc r{_counter} {start}");
        Place(top);
        Emit($"mov r{_address} r{_counter} {4 * Heap}");
        _idioms.Load(value, _address);
        Observe(value);
        Dice.Pick(() => _idioms.Store(_checksum, _address), Body)();
        Emit($"addi r{_counter} 1", $"lc r{_a} 1", $"shli r{_a} 31", $"mov r{_b} r{_a} {start + Dice.Between(2, 9)}");
        Emit($"xor r{_a} r{_counter} 0", $"cmp r{_a} r{_b} 0", $"jl {top}");
    });

    private void WithCounter(Action loop)
    {
        Emit($"subi r{_stack} 1", $"storer r{_counter} r{_stack} 0");
        _saved++;
        loop();
        _saved--;
        Emit($"loadr r{_counter} r{_stack} 0", $"addi r{_stack} 1");
    }

    private void OpenFrame()
    {
        _slots = Dice.Between(1, 4);
        Emit($"subi r{_stack} {_slots}");
    }

    /// <summary>Does something only in one round, from some round on, or at the bottom of a recursion.</summary>
    private void Rarely(Action rare)
    {
        string skip = NewLabel();
        if (Dice.OneIn(3))
        {
            Emit($"cmpi r{_depth} {Dice.Below(2)}", $"jne {skip}");
        }
        else
        {
            Emit($"load r{_a} {RoundCell}", $"cmpi r{_a} {LateRound()}", $"{Dice.Pick("jne", "jl")} {skip}");
        }

        rare();
        Place(skip);
    }

    private int LateRound() => Dice.Between(_rounds / 2, _rounds - 1);
}
