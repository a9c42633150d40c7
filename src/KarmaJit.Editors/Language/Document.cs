using System.Text;
using KarmaJit.Editors.Protocol;
using KarmaJit.Sources;

namespace KarmaJit.Editors.Language;

/// <summary>A file as the editor has it, saved or not.</summary>
internal sealed class Document
{
    private string _text;

    public Document(DocumentItem item)
    {
        (Uri, Version, Language, _text) = (item.Uri, item.Version, item.LanguageId, item.Text);

        // A text that was never saved includes files from the current folder.
        Path = FileNames.PathOf(Uri) ?? System.IO.Path.GetFullPath(System.Uri.EscapeDataString(Uri));
        Key = FileNames.KeyOf(Path);
    }

    public string Uri { get; }

    public string Path { get; }

    /// <inheritdoc cref="FileNames.KeyOf"/>
    public string Key { get; }

    public string? Language { get; }

    public int? Version { get; set; }

    // Decoding drops a byte order mark, but the editor counts this one as a character. So it gets another to drop.
    public byte[] Content => Encoding.UTF8.GetBytes(_text is ['\ufeff', ..] ? '\ufeff' + _text : _text);

    public void Apply(Change change)
    {
        int start = change.Range is null ? 0 : OffsetOf(change.Range.Start);
        int end = change.Range is null ? _text.Length : Math.Max(start, OffsetOf(change.Range.End));
        _text = string.Concat(_text.AsSpan(0, start), change.Text, _text.AsSpan(end));
    }

    /// <summary>The text of a position's line up to there, as the one line of a file.</summary>
    public Token LineUpTo(Position position) =>
        new SourceFile(Path, [_text[OffsetOf(position with { Character = 0 })..OffsetOf(position)]]).Line(1);

    // A position past the end of a line, or of the text, means that end.
    private int OffsetOf(Position position)
    {
        int start = 0;
        for (int line = 0; line < position.Line && start < _text.Length; line++)
        {
            int end = EndOfLine(start);
            start = Math.Min(_text.Length, end + (_text.AsSpan(end) is ['\r', '\n', ..] ? 2 : 1));
        }

        return start + Math.Clamp(position.Character, 0, EndOfLine(start) - start);
    }

    private int EndOfLine(int start) =>
        _text.AsSpan(start).IndexOfAny('\r', '\n') is >= 0 and int length ? start + length : _text.Length;
}
