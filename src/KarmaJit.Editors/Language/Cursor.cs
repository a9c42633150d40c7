using KarmaJit.Machines.Karma.Assembling;
using KarmaJit.Sources;

namespace KarmaJit.Editors.Language;

/// <summary>A place in a Karma source.</summary>
/// <param name="Program">The program that the file is part of.</param>
/// <param name="Labels">Its labels.</param>
/// <param name="At">An empty token.</param>
internal sealed record Cursor(Analysis Program, LabelIndex Labels, Token At)
{
    public Statement Statement => Labels.Read(At.File.Line(At.Line));

    public Mention? Mention => Labels.At(At);

    /// <summary>The place in each Karma program that has the file; none past its last line.</summary>
    public static IEnumerable<Cursor> All(Workspace workspace, PositionParams request)
    {
        Document document = workspace[request.TextDocument];
        (int line, int character) = request.Position;
        foreach (Analysis program in workspace.ProgramsWith(document.Path))
        {
            if (program.SourceOf(document.Key) is { } file && (uint)line < file.Lines.Length)
            {
                var at = new Token(file, line + 1, Math.Clamp(character, 0, file.Lines[line].Length), 0);
                yield return new Cursor(program, program.Labels!, at);
            }
        }
    }

    public bool IsOn(Token token) => !token.IsEmpty && token.Start <= At.Start && At.Start <= token.End;
}
