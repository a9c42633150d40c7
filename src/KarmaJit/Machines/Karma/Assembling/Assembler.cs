using KarmaJit.Guests;
using KarmaJit.Runtime.Machines.Karma;
using KarmaJit.Runtime.Programs;
using KarmaJit.Sources;

namespace KarmaJit.Machines.Karma.Assembling;

/// <summary>Assembles a program in one pass over its lines, and then fills in what depends on names.</summary>
internal sealed partial class Assembler
{
    private readonly ProgramFiles _files;
    private readonly SourceDialect _dialect;
    private readonly DiagnosticBag _diagnostics;
    private readonly SymbolTable _symbols;
    private readonly Linker _linker;
    private readonly InstructionEncoder _instructions;
    private readonly Segment _code = new();
    private readonly Segment _constants = new();
    private readonly Segment _data = new();
    private readonly List<Reservation> _reserved = [new()];
    private OriginTable? _origins;

    // The section of the latest instruction or datum.
    private Section _latest;

    private Assembler(ProgramFiles files, SourceDialect dialect)
    {
        _files = files;
        _dialect = dialect;
        _diagnostics = files.Diagnostics;
        _symbols = new SymbolTable(dialect, _diagnostics);
        _linker = new Linker(_symbols, dialect, _diagnostics);
        _instructions = new InstructionEncoder(_code, _linker, dialect, _diagnostics);
        _latest = _code;
    }

    private Dialect Dialect => _dialect.Dialect;

    private int Size => _code.Count + _constants.Count + _data.Count;

    private OriginTable Origins => _origins ??= new OriginTable(_files.Names.Count, _diagnostics);

    /// <param name="files">The program.</param>
    /// <param name="chosen">The dialect, whatever the source suggests.</param>
    /// <param name="fallback">The dialect where the source does not settle it.</param>
    public static LoadedProgram Assemble(ProgramFiles files, Dialect? chosen, Dialect? fallback)
    {
        var assembler = new Assembler(files, SourceDialect.Of(files, chosen, fallback));
        foreach (ProgramFile file in files.InOrder)
        {
            assembler.Read(file);
        }

        return assembler.Link();
    }

    private void Read(ProgramFile file)
    {
        Semicolons semicolons = Statement.SemicolonsIn(Dialect);
        for (int line = 1; line <= file.File.Lines.Length; line++)
        {
            var statement = new Statement(file.File.Line(line), semicolons);
            for (Token labels = statement.Labels; !labels.IsEmpty;)
            {
                _symbols.DefineLabel(Statement.TakeLabel(ref labels));
            }

            if (!statement.Keyword.IsEmpty)
            {
                Read(statement, file);
            }

            if (Size > KarmaImage.MemoryWords)
            {
                RefuseSize(statement.Keyword);
            }
        }

        _symbols.Bind(_latest);
        _origins?.EndFile((uint)_code.Count);
    }

    private void Read(in Statement statement, ProgramFile file)
    {
        if (Syntax.InstructionNamed(statement.Keyword.Span) is { } info)
        {
            Begin(_code, extent: null, statement, file);
            _code.Add(_instructions.Encode(info, statement));
            return;
        }

        string keyword = statement.Keyword.Text.ToLowerInvariant();
        if (TryDirective(keyword, statement, file))
        {
            return;
        }

        if (Array.IndexOf(Syntax.Types, keyword) is >= 0 and int type)
        {
            _constants.Add((uint)type);
            AddData(_constants, (ConstantType)type, statement, file);
        }
        else
        {
            _symbols.Bind(_code);
            Misuse.ReportUnknown(statement, _dialect, _diagnostics);
        }
    }

    /// <param name="type">Null for raw words.</param>
    private void AddData(Segment segment, ConstantType? type, in Statement statement, ProgramFile file)
    {
        // Raw words with no label of their own lengthen the array that they follow.
        if (_symbols.HasWaiting || segment.Latest is not { Kind: DatumKind.Words or DatumKind.Integers } extent
            || extent.Offset + extent.Cells != segment.Count)
        {
            segment.Latest = extent = new Extent(ConstantTypes.KindOf(type), segment.Count);
        }

        Begin(segment, extent, statement, file);
        new ConstantEncoder(segment, _linker, _diagnostics).Encode(type, statement);
        extent.Cells = segment.Count - extent.Offset;
    }

    /// <summary>Gives a segment's next word its labels and its line.</summary>
    private void Begin(Segment segment, Extent? extent, in Statement statement, ProgramFile file)
    {
        CheckNotEnded(statement);
        if (_symbols.HasWaiting)
        {
            _symbols.Bind(segment, extent);
        }

        segment.Lines.Add(new SourceLine((uint)segment.Count, file.Index, statement.Keyword.Line));
        _latest = segment;
    }

    private void RefuseSize(Token at, string? help = null)
    {
        _diagnostics.Error(at, $"the program does not fit the {KarmaImage.MemoryWords} words of memory", help);
        _diagnostics.ThrowIfErrors();
    }

    private LoadedProgram Link()
    {
        // The labels that seem to be missing, and the end, may be in the file that could not be read.
        if (!_files.IsComplete)
        {
            _diagnostics.ThrowIfErrors();
        }

        PlaceSections();
        _linker.Finish();
        CheckEnded();
        if (_files.IsPortable)
        {
            new Portability(Dialect, _symbols, _diagnostics).Check(_files);
        }

        _diagnostics.ThrowIfErrors();
        uint[] words = new uint[Size];
        _code.CopyTo(words);
        _constants.CopyTo(words);
        _data.CopyTo(words);
        uint stack = _stack < 0 ? KarmaImage.DefaultStack : _settings.Words[_stack];
        var image = new KarmaImage(
            Dialect, words, (uint)_code.Count, (uint)_constants.Count, _settings.Words[_entry], stack);
        SourceMap map = MapBuilder.Build(_files, [_code, _constants, _data], _reserved, _symbols, _origins);
        map.FindFunctions = () => new FunctionScan(image).Find(map);

        var listing = new Listing(image, map, _files);
        Pitfalls.Check(listing);
        new Overruns(listing).Check(_linker.Operands, _code);
        return new LoadedProgram(KarmaGuest.Instance, image)
        {
            Map = map,
            Sources = _files.Sources.ToArray(),
            Warnings = _diagnostics.Finish(),
        };
    }

    private void PlaceSections()
    {
        _code.PlaceAt(0);
        _constants.PlaceAt((uint)_code.Count);
        _data.PlaceAt((uint)(_code.Count + _constants.Count));
        uint next = (uint)Size;
        foreach (Reservation reservation in _reserved)
        {
            reservation.PlaceAt(next);
            if (reservation.Size is { } size)
            {
                uint words = _linker.ValueOf(size);
                uint room = KarmaImage.MemoryWords - next;
                if (words > room)
                {
                    RefuseSize(size.Text, $"this reserves {words} words, and {room} are left");
                }

                reservation.Latest!.Cells = (int)words;
                next += words;
            }
        }
    }
}
