using KarmaJit.Machines.Karma;
using KarmaJit.Machines.Karma.Assembling;
using KarmaJit.Sources;

namespace KarmaJit.Editors.Language;

/// <summary>Tells what the word under the pointer means.</summary>
internal static class Hovering
{
    // A longer comment is a file's heading, and not the label's.
    private const int MaxCommentLines = 12;

    public static object? At(Cursor cursor, Abilities abilities)
    {
        Statement statement = cursor.Statement;
        if (cursor.Mention is { } mention && cursor.Labels.DefinitionOf(mention.Name.Text) is { } definition)
        {
            return Hover(mention.Name, Excerpt(definition.Name, cursor.Labels), meaning: "", abilities);
        }

        if (cursor.Mention?.Name is { } name && cursor.Labels.IsBuiltIn(name))
        {
            Entry builtIn = Manual.SystemCall(name.Text) ?? Manual.Here;
            return Hover(name, builtIn.Form, builtIn.Meaning, abilities);
        }

        Token[] words = [statement.Keyword, .. LabelIndex.WordsOf(statement.Operands)];
        int index = Array.FindIndex(words, cursor.IsOn);
        Entry? call = statement.Is("syscall") && words is [_, _, var code]
            && cursor.Labels.DefinitionOf(code.Text) is null
                ? Manual.SystemCall(code.Text)
                : null;
        Entry? entry = index switch
        {
            < 0 => null,
            0 => call ?? Manual.Keyword(statement.Keyword.Text),
            _ when Syntax.InstructionNamed(statement.Keyword.Text) is null => null,
            _ when Syntax.RegisterNamed(words[index].Span) is >= 0 and int number =>
                Manual.Register(number, cursor.Labels.Dialect),
            _ => call,
        };
        return entry is null ? null : Hover(words[index], entry.Form, entry.Meaning, abilities);
    }

    /// <summary>A label's line with the comment above it, and the next line if the label stands alone.</summary>
    private static string Excerpt(Token label, LabelIndex labels)
    {
        int first = label.Line;
        while (first > Math.Max(1, label.Line - MaxCommentLines) && labels.Read(label.File.Line(first - 1))
            is { Labels.IsEmpty: true, Keyword.IsEmpty: true, Comment.IsEmpty: false })
        {
            first--;
        }

        int last = label.Line + (labels.Read(label.File.Line(label.Line)).Keyword.IsEmpty ? 1 : 0);
        return string.Join('\n', label.File.Lines[(first - 1)..Math.Min(last, label.File.Lines.Length)]);
    }

    private static object Hover(Token word, string code, string meaning, Abilities abilities)
    {
        if (!abilities.ShowsMarkdown)
        {
            return new { contents = new { kind = "plaintext", value = $"{code}\n{meaning}" }, range = Range.Of(word) };
        }

        // No text in a source may close the block, and be taken for Markdown.
        string fence = new('`', Math.Max(3, code.Count(c => c == '`') + 1));
        string value = $"{fence}karma\n{code}\n{fence}\n{meaning}";
        return new { contents = new { kind = "markdown", value }, range = Range.Of(word) };
    }
}
