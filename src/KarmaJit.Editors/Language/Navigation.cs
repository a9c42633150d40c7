using System.Text;
using KarmaJit.Guests;
using KarmaJit.Machines.Karma;
using KarmaJit.Sources;

namespace KarmaJit.Editors.Language;

/// <summary>Going to labels, finding their uses, renaming and listing them.</summary>
internal sealed class Navigation(Workspace workspace, Abilities abilities)
{
    private enum SymbolKind
    {
        Function = 12,
        Variable = 13,
        Constant = 14,
        Key = 20,
    }

    public object Definition(PositionParams request) =>
        Cursor.All(workspace, request).SelectMany(DefinitionsAt).Distinct();

    public object References(PositionParams request) => Mentions(request)
        .Where(each => request.Context?.IncludeDeclaration != false || !each.Mention.IsDefinition)
        .Select(each => LocationOf(each.Program, each.Mention.Name))
        .Distinct();

    public object? PrepareRename(PositionParams request) => Cursor.All(workspace, request)
        .Select(cursor => cursor.Mention is { } mention && !cursor.Labels.IsBuiltIn(mention.Name) ? mention : null)
        .FirstOrDefault(mention => mention is not null) is { } found ? Range.Of(found.Name) : null;

    public object Rename(PositionParams request)
    {
        (Analysis Program, Mention Mention)[] mentions = [.. Mentions(request)];
        if (mentions.Length == 0 || mentions.All(each => each.Program.Labels!.IsBuiltIn(each.Mention.Name)))
        {
            throw new RequestException("only a label or a value's name can be renamed");
        }

        foreach (Analysis program in mentions.Select(each => each.Program).Distinct())
        {
            CheckName(request.NewName, mentions[0].Mention.Name.Text, program.Labels!);
        }

        return new
        {
            changes = mentions.Select(each => LocationOf(each.Program, each.Mention.Name)).Distinct()
                .GroupBy(location => location.Uri, location => new TextEdit(location.Range, request.NewName))
                .ToDictionary(file => file.Key, file => file.ToArray()),
        };
    }

    public object Outline(DocumentParams request)
    {
        Document document = workspace[request.TextDocument];
        Analysis program = workspace.ProgramsWith(document.Path)[0];
        SourceFile? file = program.SourceOf(document.Key);
        Mention[] labels = [.. program.Labels?.Definitions.Where(each => ReferenceEquals(each.Name.File, file)) ?? []];
        return labels.Select((label, i) =>
        {
            int next = i + 1 < labels.Length ? labels[i + 1].Name.Line : file!.Lines.Length + 1;
            int last = label.Keyword == Syntax.Equate ? label.Name.Line : Math.Max(next - 1, label.Name.Line);
            var range = new Range(Range.Of(label.Name).Start, Range.Of(file!.Line(last)).End);
            SymbolKind kind = KindOf(label, program.Labels!);
            return abilities.NestsSymbols
                ? new
                {
                    name = label.Name.Text,
                    detail = kind == SymbolKind.Variable ? label.Keyword : null,
                    kind,
                    range,
                    selectionRange = Range.Of(label.Name),
                }
                : (object)new { name = label.Name.Text, kind, location = new Location(document.Uri, range) };
        });
    }

    /// <summary>The paths of the programs that a file is part of, for an editor that is asked to run it.</summary>
    public object Programs(DocumentParams request) =>
        workspace.ProgramsWith(workspace[request.TextDocument].Path).Select(program => program.MainPath).Order();

    private SymbolKind KindOf(Mention label, LabelIndex labels) =>
        label.Keyword == Syntax.Equate ? SymbolKind.Constant
        : label.Keyword is ['.', ..] || Syntax.Types.Contains(label.Keyword) ? SymbolKind.Variable
        : labels[label.Name.Text].Any(use => use is { IsDefinition: false, Keyword: "calli" or Syntax.End })
            ? SymbolKind.Function
        : abilities.KnowsLaterSymbols ? SymbolKind.Key
        : SymbolKind.Constant;

    // The assembler is the judge of what may be a label in a dialect.
    private static void CheckName(string name, string oldName, LabelIndex labels)
    {
        if (name != oldName && labels.DefinitionOf(name) is { Name: var other })
        {
            throw new RequestException(
                $"{other.Quoted} is already defined at {Path.GetFileName(other.File.Path)}:{other.Line}");
        }

        if (name != oldName && labels[name].Any(use => labels.IsBuiltIn(use.Name)))
        {
            throw new RequestException($"the program uses {Characters.Quote(name)} with its built-in meaning");
        }

        if (Syntax.RegisterNamed(name) >= 0)
        {
            throw new RequestException($"{Characters.Quote(name)} is a register");
        }

        try
        {
            byte[] probe = Encoding.UTF8.GetBytes($"{name}: jmp 0\nend 0");
            var options = new LoadOptions { Dialect = labels.Dialect.Name, ConfineIncludes = true, HasFolder = false };
            if (KarmaGuest.Instance.Load("name.krm", probe, options).Map!.Labels.FirstOrDefault()?.Name != name)
            {
                throw new RequestException($"{Characters.Quote(name)} cannot be a label");
            }
        }
        catch (DiagnosticException refusal)
        {
            throw new RequestException(name.Length > 0 && refusal.Diagnostics[0].Length == name.Length
                ? refusal.Message
                : $"{Characters.Quote(name)} cannot be a label");
        }
    }

    private Location LocationOf(Analysis program, Token token) =>
        new(workspace.UriOf(program, token.File.Path), Range.Of(token));

    private IEnumerable<Location> DefinitionsAt(Cursor cursor)
    {
        if (!cursor.Statement.Is(Syntax.Include))
        {
            return cursor.Labels[cursor.Mention?.Name.Text ?? ""]
                .Where(mention => mention.IsDefinition)
                .Select(mention => LocationOf(cursor.Program, mention.Name));
        }

        string name = cursor.Statement.Operands.Text.Split('/', '\\')[^1];
        return cursor.Program.Sources
            .Where(source => Path.GetFileName(source.Path) == name && !ReferenceEquals(source, cursor.At.File))
            .Select(source => new Location(workspace.UriOf(cursor.Program, source.Path), Range.Of(1, 1, 0)));
    }

    // Other programs may include the file that defines the label, and they use it too.
    private IEnumerable<(Analysis Program, Mention Mention)> Mentions(PositionParams request) =>
        (from cursor in Cursor.All(workspace, request)
         let name = cursor.Mention?.Name.Text
         where name is not null
         let home = cursor.Labels.DefinitionOf(name)?.Name.File.Path
         from program in home is null ? [cursor.Program] : workspace.ProgramsWith(Path.GetFullPath(home))
         select (program, name))
        .Distinct()
        .SelectMany(each => each.program.Labels?[each.name] ?? [], (each, mention) => (each.program, mention));
}
