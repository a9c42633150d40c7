using System.Text.Json;
using KarmaJit.Sources;

namespace KarmaJit.Editors.Language;

// The parts of the Language Server Protocol's messages that the server reads.
internal sealed record Message(string? Method = null, JsonElement? Id = null, JsonElement? Params = null);

internal sealed record InitializeParams(
    string? RootUri = null, Identifier[]? WorkspaceFolders = null, JsonElement? Capabilities = null);

internal sealed record Identifier(string Uri, int? Version = null);

internal sealed record DocumentItem(string Uri, string Text, string? LanguageId = null, int? Version = null);

internal sealed record OpenParams(DocumentItem TextDocument);

internal sealed record Change(string Text, Range? Range = null);

internal sealed record ChangeParams(Identifier TextDocument, Change[] ContentChanges);

internal sealed record DocumentParams(Identifier TextDocument);

internal sealed record RangeParams(Identifier TextDocument, Range Range);

internal sealed record ReferenceContext(bool IncludeDeclaration = true);

internal sealed record PositionParams(
    Identifier TextDocument, Position Position, ReferenceContext? Context = null, string NewName = "");

internal sealed record TextEdit(Range Range, string NewText);

internal sealed record Location(string Uri, Range Range);

/// <summary>Both count from 0, and characters are UTF-16 code units, as in a .NET string.</summary>
internal sealed record Position(int Line, int Character);

internal sealed record Range(Position Start, Position End)
{
    public static Range Of(Token token) => Of(token.Line, token.Start + 1, token.Length);

    /// <summary>A span as a diagnostic counts it: from 1, with 0 for nowhere in particular.</summary>
    public static Range Of(int line, int column, int length)
    {
        var start = new Position(Math.Max(line - 1, 0), Math.Max(column - 1, 0));
        return new Range(start, start with { Character = start.Character + length });
    }
}

/// <summary>The codes of the protocol's errors.</summary>
internal enum ErrorCode
{
    ParseError = -32700,
    InvalidRequest = -32600,
    MethodNotFound = -32601,
    InvalidParams = -32602,
    InternalError = -32603,
    ServerNotInitialized = -32002,
    RequestFailed = -32803,
}

internal sealed class RequestException(string message, ErrorCode code = ErrorCode.RequestFailed) : Exception(message)
{
    public ErrorCode Code { get; } = code;
}
