using System.Text.Json;

namespace KarmaJit.Editors.Language;

/// <summary>What the editor has said that it can do. What it has not mentioned, it cannot.</summary>
internal sealed class Abilities
{
    public JsonElement? Declared { private get; set; }

    public bool ShowsMarkdown => Find("textDocument.hover.contentFormat") is { ValueKind: JsonValueKind.Array } formats
        && formats.EnumerateArray().Any(format => format.ToString() == "markdown");

    public bool NestsSymbols => Has("textDocument.documentSymbol.hierarchicalDocumentSymbolSupport");

    /// <summary>Whether it knows the kinds of symbol that came after the protocol's first version.</summary>
    public bool KnowsLaterSymbols => Has("textDocument.documentSymbol.symbolKind.valueSet");

    public bool KnowsLaterCompletions => Has("textDocument.completion.completionItemKind.valueSet");

    public bool PreparesRenames => Has("textDocument.rename.prepareSupport");

    public bool TakesEditsAsActions => Has("textDocument.codeAction.codeActionLiteralSupport");

    public bool WatchesFiles => Has("workspace.didChangeWatchedFiles.dynamicRegistration");

    private bool Has(string path) =>
        Find(path) is { ValueKind: JsonValueKind.True or JsonValueKind.Object or JsonValueKind.Array };

    private JsonElement? Find(string path) => path.Split('.').Aggregate(Declared, (outer, name) =>
        outer is { ValueKind: JsonValueKind.Object } found && found.TryGetProperty(name, out JsonElement inner)
            ? inner
            : null);
}
