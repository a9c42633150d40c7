using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.Machines.Karma;

namespace KarmaJit.Machines.Karma.Lifting.Conventions;

/// <summary>
/// Guesses from one scan of the image where computed jumps and calls go. A wrong guess costs only speed.
/// </summary>
internal sealed class ComputedTargets
{
    // A switch's cases lie near its jump; and every guess makes the region larger.
    private const int Reach = 2048;
    private const int MaxGuesses = 260;

    // Fewer addresses of code in a row than this may be mere numbers.
    private const int MinTable = 3;

    // How far before a jump its table's address is looked for.
    private const int LookBack = 8;

    /// <summary>How far before its jump a call may take its return address, with the arguments in between.</summary>
    public const int MaxCallSequence = 1024;

    private readonly KarmaImage _image;
    private readonly Sign[] _signs;
    private readonly Dictionary<int, uint[]> _ofJump = [];

    // For each case, the first table in the data that has it.
    private readonly Dictionary<int, uint[]> _dataTables = [];

    // Many jumps may have the same targets, and then share one list, by which planning knows it again.
    private readonly Dictionary<int, uint[]> _rows = [];
    private readonly Dictionary<int, uint[]> _labels = [];

    public ComputedTargets(KarmaImage image)
    {
        _image = image;
        _signs = new Sign[image.CodeSize];
        for (uint address = 0; address < image.CodeSize; address++)
        {
            Instruction i = At(address);
            bool jumps = KarmaFrontEnd.WritesInstructionPointer(i);
            Set(i.Address, i.Opcode switch
            {
                Opcode.La => Sign.Taken,
                Opcode.Lc => Sign.Number,
                >= Opcode.Load and <= Opcode.Store2 => Sign.Accessed,
                Opcode.Calli => Sign.Called,
                >= Opcode.Jmp and <= Opcode.Jg => Sign.JumpedTo,
                _ => Sign.None,
            });
            if (i.Opcode is Opcode.La or Opcode.Lc && i.Address - address < MaxCallSequence)
            {
                Set(i.Address, Sign.TakenNearby);
            }

            if (jumps || KarmaFrontEnd.Stops(i) || i.Opcode is Opcode.Jmp or Opcode.Ret)
            {
                Set(address + 1, Sign.NotFallenInto);
            }
        }

        Set(0, Sign.NotFallenInto);
        Set(image.Entry, Sign.JumpedTo);
        for (uint address = image.CodeSize; address < image.Words.Length; address++)
        {
            Set(image.Words[address], Sign.InData);
        }

        FindRowsOfJumps();
        FindDataTables();
        OfCall = Collect(
            0, image.CodeSize, address => (IsTaken(address) && Has(address, Sign.NotFallenInto)) || IsOrphan(address));
    }

    [Flags]
    private enum Sign : short
    {
        None = 0,
        Taken = 1,
        Number = 2,
        Called = 4,
        JumpedTo = 8,
        NotFallenInto = 16,

        /// <summary>It follows a jump, and the code just before takes its address: it may be a return site.</summary>
        TakenNearby = 32,

        InData = 64,

        /// <summary>It is one of a row of jumps whose start is taken.</summary>
        InTable = 128,

        /// <summary>A table in the data has it for a case of a switch.</summary>
        IsCase = 256,
        Accessed = 512,
    }

    public uint[] OfCall { get; }

    public bool IsCalled(uint address) => address < _signs.Length && Has(address, Sign.Called);

    public bool IsRow(uint address) => Has(address, Sign.InTable);

    /// <summary>Whether an instruction loads or stores it, or takes its address.</summary>
    public bool IsUsedAsCell(uint address) => Has(address, Sign.Accessed) || Has(address, Sign.Taken);

    public bool MayBeCase(uint address) => Has(address, Sign.IsCase);

    public bool IsJumpedTo(uint address) => Has(address, Sign.JumpedTo);

    /// <summary>
    /// Whether there is more reason to take an address for a function's than that nothing leads to it.
    /// </summary>
    public bool IsEntry(uint address)
    {
        bool mayBeReturnSite = Has(address, Sign.TakenNearby) && address > 0 && At(address - 1).Opcode == Opcode.Jmp;
        return Has(address, Sign.NotFallenInto) && !mayBeReturnSite
            && (IsTaken(address) || Has(address, Sign.InTable) || (IsOrphan(address) && Has(address, Sign.InData)));
    }

    public uint[]? TableOf(uint site) => TableBefore(site) ?? TableInData(site);

    /// <summary>The targets of a jump that seems to be a switch: those that lie in its own function.</summary>
    public uint[] CasesOf(uint site) => TableOf(site) ?? LabelsAround(site);

    public uint[] OfJump(uint site) => Remember(_ofJump, site, () => Guess(site));

    private static uint[] Remember(Dictionary<int, uint[]> known, uint key, Func<uint[]> find)
    {
        lock (known)
        {
            return known.TryGetValue((int)key, out uint[]? found) ? found : known[(int)key] = find();
        }
    }

    /// <summary>The labels whose addresses are taken, in the part of its function where a jump lies.</summary>
    private uint[] LabelsAround(uint site)
    {
        uint part = site;
        while (part % Reach != 0 && !IsCalled(part))
        {
            part--;
        }

        return Remember(_labels, part, () => LabelsFrom(part));
    }

    private uint[] LabelsFrom(uint part)
    {
        uint start = part;
        uint end = part + 1;
        while (start > 0 && part - start < Reach && !IsCalled(start))
        {
            start--;
        }

        while (end < _image.CodeSize && end - part < 2 * Reach && !IsCalled(end))
        {
            end++;
        }

        return Collect(start + 1, end, IsTaken);
    }

    private uint[] Guess(uint site)
    {
        if (TableOf(site) is { } table)
        {
            return table;
        }

        uint[] guesses = [];
        for (uint reach = Reach; guesses.Length is 0 or > MaxGuesses && reach > 0; reach /= 2)
        {
            guesses = Collect(site - Math.Min(site, reach), site + reach, MayBeJumpedTo);
        }

        return guesses;
    }

    /// <summary>
    /// The row of <c>jmp</c> instructions whose address is loaded just before a jump, or that follows it.
    /// </summary>
    private uint[]? TableBefore(uint site)
    {
        if (site >= _image.CodeSize || At(site).Opcode is Opcode.Jmp or Opcode.Loadr or Opcode.Load)
        {
            return null;
        }

        uint start = site + 1;
        for (uint address = site; address + LookBack > site && address > 0
            && !Has(address, Sign.NotFallenInto); address--)
        {
            if (At(address - 1) is { Opcode: Opcode.La or Opcode.Lc } load && StartsRow(load.Address))
            {
                start = load.Address;
                break;
            }
        }

        return StartsRow(start)
            ? Remember(_rows, start, () => Collect(start, start + JumpsAt(start), _ => true))
            : null;
    }

    private bool StartsRow(uint address) => JumpsAt(address, most: 2) == 2;

    /// <summary>
    /// Finds the runs of data words that point into one function each, as a compiler's jump tables do.
    /// </summary>
    private void FindDataTables()
    {
        uint[] functions = Collect(0, _image.CodeSize, IsCalled);
        uint[] words = _image.Words;
        for (int start = (int)_image.CodeSize, end; start < words.Length; start = end)
        {
            int function = FunctionOf(words[start]);
            for (end = start + 1; function >= 0 && end < words.Length && FunctionOf(words[end]) == function;)
            {
                end++;
            }

            if (end - start >= MinTable)
            {
                AddTable(words[start..end]);
            }
        }

        int FunctionOf(uint address) =>
            address == 0 || address >= _image.CodeSize ? -1 : ~Array.BinarySearch(functions, address);
    }

    // The first entry may be a trap, for an index of zero.
    private void FindRowsOfJumps()
    {
        for (uint address = 0; address < _image.CodeSize; address++)
        {
            uint start = IsTaken(address) && At(address).Opcode != Opcode.Jmp ? address + 1 : address;
            uint length = IsTaken(address) && !Has(start, Sign.InTable) ? JumpsAt(start) : 0;
            for (uint row = 0; length > 1 && row < length; row++)
            {
                Set(start + row, Sign.InTable);
            }
        }
    }

    private void AddTable(uint[] words)
    {
        Array.Sort(words);
        int cases = 0;
        int unreached = 0;
        for (int i = 0; i < words.Length; i++)
        {
            if (i == 0 || words[i] != words[cases - 1])
            {
                words[cases++] = words[i];
                unreached += Has(words[i], Sign.NotFallenInto) ? 1 : 0;
            }
        }

        // Nothing falls into most of a switch's cases, which tells them from numbers.
        if (unreached * 2 > cases)
        {
            uint[] table = words[..cases];
            foreach (uint address in table)
            {
                _dataTables.TryAdd((int)address, table);
                Set(address, Sign.IsCase);
            }
        }
    }

    /// <summary>The table in the data whose next case, or whose end, is nearest to a jump.</summary>
    private uint[]? TableInData(uint site)
    {
        for (uint distance = 0; distance < Reach && _dataTables.Count > 0; distance++)
        {
            uint after = site + distance;
            uint before = site - distance;
            if (MayBeCase(after))
            {
                return _dataTables[(int)after];
            }

            if (MayBeCase(before) && _dataTables[(int)before] is var table && table[^1] == before)
            {
                return table;
            }
        }

        return null;
    }

    private uint JumpsAt(uint start, uint most = Reach)
    {
        uint length = 0;
        while (length < most && start + length < _image.CodeSize && At(start + length).Opcode == Opcode.Jmp)
        {
            length++;
        }

        return length;
    }

    // The early dialect has no la. But most numbers are just numbers, so one counts only where no code falls in.
    public bool IsTaken(uint address) =>
        Has(address, Sign.Taken) || (Has(address, Sign.Number | Sign.NotFallenInto) && _image.Dialect == Dialect.Early);

    private bool MayBeJumpedTo(uint address) => !Has(address, Sign.Called) && (IsTaken(address) || IsOrphan(address));

    /// <summary>
    /// Whether no instruction names an address or falls into it, so that only a computed jump can get there.
    /// </summary>
    public bool IsOrphan(uint address) =>
        (_signs[address] & (Sign.NotFallenInto | Sign.Called | Sign.JumpedTo)) == Sign.NotFallenInto;

    private Instruction At(uint address) => _image.Dialect.Decode(_image.Words[address]);

    private bool Has(uint address, Sign mark) => address < _signs.Length && (_signs[address] & mark) == mark;

    private void Set(uint address, Sign mark)
    {
        if (address < _signs.Length)
        {
            _signs[address] |= mark;
        }
    }

    public uint[] Collect(uint from, uint to, Func<uint, bool> wanted)
    {
        var found = new List<int>();
        for (uint address = from; address < Math.Min(to, _image.CodeSize); address++)
        {
            if (wanted(address))
            {
                found.Add((int)address);
            }
        }

        return Addresses.Of(found);
    }
}
