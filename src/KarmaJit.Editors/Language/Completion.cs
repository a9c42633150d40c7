using KarmaJit.Machines.Karma;
using KarmaJit.Machines.Karma.Assembling;
using KarmaJit.Runtime.Machines.Karma;
using KarmaJit.Sources;

namespace KarmaJit.Editors.Language;

/// <summary>Offers the words that may stand at the cursor, and no others.</summary>
internal static class Completion
{
    private enum ItemKind
    {
        Variable = 6,
        Keyword = 14,
        Reference = 18,
        Constant = 21,
    }

    public static object At(Workspace workspace, Abilities abilities, PositionParams request)
    {
        Document document = workspace[request.TextDocument];
        LabelIndex? labels = workspace.ProgramsWith(document.Path)[0].Labels;
        Token line = document.LineUpTo(request.Position);
        if (labels?.Read(line) is not { Comment.IsEmpty: true } statement)
        {
            return Array.Empty<object>();
        }

        Token[] words = [.. LabelIndex.WordsOf(statement.Code)];
        int operand = words.Length - (words is [.., var last] && last.End == line.End ? 2 : 1);

        // In 'table+si', only the 'si' is to be replaced.
        Token lexeme = Lexemes.All(statement.Code).LastOrDefault();
        int typed = lexeme.End == line.End && !lexeme.IsEmpty && Lexemes.IsValue(lexeme) ? lexeme.Length : 0;
        Range range = Range.Of(request.Position.Line + 1, line.End - typed + 1, typed);
        (ItemKind kind, IEnumerable<Entry> entries) = Choices(statement, operand, labels);
        return entries.Select((entry, index) => new
        {
            label = entry.Word,
            kind = kind == ItemKind.Constant && !abilities.KnowsLaterCompletions ? ItemKind.Reference : kind,
            detail = entry.Form,
            documentation = entry.Meaning,

            // Otherwise r10 would come before r2.
            sortText = kind is ItemKind.Variable or ItemKind.Constant ? $"{index:d2}" : null,
            textEdit = new TextEdit(range, entry.Word),
        });
    }

    /// <param name="operand">Counted from 0; -1 for the keyword.</param>
    private static (ItemKind, IEnumerable<Entry>) Choices(Statement statement, int operand, LabelIndex labels) =>
        (operand, Syntax.InstructionNamed(statement.Keyword.Text)) switch
        {
            (-1, _) => (ItemKind.Keyword, Manual.Keywords(labels.Dialect)),
            (0, { Format: not Format.J }) or (1, { Format: Format.RR }) => (
                ItemKind.Variable,
                Enumerable.Range(0, KarmaMachine.Registers).Select(number => Manual.Register(number, labels.Dialect))),
            (1, { Opcode: Opcode.Syscall }) => (ItemKind.Constant, Manual.SystemCalls),
            _ when LabelIndex.ValueOperand(statement) is >= 0 and int first && operand >= first => (
                ItemKind.Reference,
                labels.Definitions.Select(label => new Entry(label.Name.Text, PlaceOf(label.Name), ""))),
            _ => (ItemKind.Keyword, []),
        };

    private static string PlaceOf(Token token) => $"{Path.GetFileName(token.File.Path)}:{token.Line}";
}
