using KarmaJit.Runtime.Programs;

namespace KarmaJit.Machines.Karma.Assembling;

/// <summary>Gathers the names and lines of a program whose sections have their places.</summary>
internal sealed class MapBuilder
{
    private readonly List<SourceLabel> _labels = [];
    private readonly List<Datum> _data = [];

    public static SourceMap Build(
        ProgramFiles files, Segment[] segments, List<Reservation> reserved, SymbolTable symbols, OriginTable? origins)
    {
        var builder = new MapBuilder();
        var spaces = new LineList();
        int lineCount = 0;
        foreach (Segment segment in segments)
        {
            builder.AddLabels(segment);
            lineCount += segment.Lines.Count;
        }

        foreach (Reservation reservation in reserved)
        {
            builder.AddLabels(reservation);
            if (reservation is { Latest.Cells: > 0, Size: { } size })
            {
                spaces.Add(new SourceLine(reservation.Start, reservation.File, size.Text.Line));
            }
        }

        var lines = new SourceLine[lineCount + spaces.Count];
        int next = 0;
        foreach (Segment segment in segments)
        {
            next = segment.Lines.CopyTo(lines, next, segment.Start);
        }

        spaces.CopyTo(lines, next, start: 0);
        string[] names = origins is null ? files.Names.ToArray() : origins.AppendFilesTo(files.Names);
        return new SourceMap(names, builder._labels.ToArray(), lines)
        {
            Origins = origins?.ToArray(),
            Data = builder._data.ToArray(),
            Constants = symbols.Equates.Count == 0 ? [] : ConstantsOf(symbols),
        };
    }

    private static SourceLabel[] ConstantsOf(SymbolTable symbols)
    {
        var constants = new List<SourceLabel>();
        foreach (Equate equate in symbols.Equates)
        {
            if (Field.Word.Holds(equate.Value.IsNegative, equate.Value.Magnitude))
            {
                constants.Add(new SourceLabel(equate.Name, (uint)equate.Value.Bits));
            }
        }

        return constants.ToArray();
    }

    /// <summary>How good a name a label is for its address.</summary>
    private static int RankOf(Label label) =>
        label.IsCalled || label.Extent is not null ? 2 : label.Name[0] == '.' ? 0 : 1;

    private void AddLabels(Section section)
    {
        Label? best = null;
        foreach (Label label in section.Labels)
        {
            var named = new SourceLabel(label.Name, label.Address);
            if (best?.Offset == label.Offset && RankOf(best) >= RankOf(label))
            {
                _labels.Insert(_labels.Count - 1, named);
                continue;
            }

            best = label;
            _labels.Add(named);
            if (label.Extent is { Cells: > 0 } extent)
            {
                _data.Add(new Datum(label.Name, label.Address, extent.Cells, extent.Kind));
            }
        }
    }
}
