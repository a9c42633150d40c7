using System.Text.Json;
using KarmaJit.Editors.Protocol;
using KarmaJit.Guests;

namespace KarmaJit.Editors.Language;

/// <summary>Speaks the Language Server Protocol.</summary>
internal sealed class LanguageServer
{
    private const string JsonRpc = "2.0";
    private const int IncrementalSync = 2;
    private const int LoggedError = 1;

    // The id of the one request that the server makes.
    private const string WatchRequest = "watch";

    private readonly Connection _connection;
    private readonly Workspace _workspace;
    private readonly Problems _problems;
    private readonly Handlers _handlers = new();
    private readonly Abilities _abilities = new();
    private bool _isInitialized;
    private bool _isShutDown;
    private bool _hasChanged;
    private int? _status;

    private LanguageServer(Connection connection, LoadOptions options)
    {
        _connection = connection;
        _workspace = new Workspace(options);
        _problems = new Problems(_workspace);
        var navigation = new Navigation(_workspace, _abilities);
        _handlers.Answer<InitializeParams>("initialize", Initialize);
        _handlers.Obey("initialized", WatchFiles);
        _handlers.Obey("shutdown", () => _isShutDown = true);
        _handlers.Obey("exit", () => _status = _isShutDown ? 0 : 1);
        _handlers.Obey<OpenParams>("textDocument/didOpen", open => _workspace.Open(open.TextDocument));
        _handlers.Obey<ChangeParams>(
            "textDocument/didChange", change => _workspace.Change(change.TextDocument, change.ContentChanges));
        _handlers.Obey<DocumentParams>("textDocument/didClose", close => _workspace.Close(close.TextDocument));
        _handlers.Obey("textDocument/didSave", _workspace.Forget);
        _handlers.Obey("workspace/didChangeWatchedFiles", _workspace.Forget);
        _handlers.Answer<RangeParams>(
            "textDocument/codeAction", range => _abilities.TakesEditsAsActions ? _problems.QuickFixes(range) : null);
        _handlers.Answer<PositionParams>("textDocument/definition", navigation.Definition);
        _handlers.Answer<PositionParams>("textDocument/references", navigation.References);
        _handlers.Answer<PositionParams>("textDocument/prepareRename", navigation.PrepareRename);
        _handlers.Answer<PositionParams>("textDocument/rename", navigation.Rename);
        _handlers.Answer<DocumentParams>("textDocument/documentSymbol", navigation.Outline);
        _handlers.Answer<PositionParams>("textDocument/completion", at => Completion.At(_workspace, _abilities, at));
        _handlers.Answer<PositionParams>(
            "textDocument/hover",
            at => Cursor.All(_workspace, at).Select(cursor => Hovering.At(cursor, _abilities)).FirstOrDefault());
        _handlers.Answer<DocumentParams>("karma/programs", navigation.Programs);
    }

    /// <returns>The exit status.</returns>
    public static int Serve(Stream input, Stream output, LoadOptions options)
    {
        var connection = new Connection(input, output);
        return connection.Serve(new LanguageServer(connection, options).Run);
    }

    private int Run()
    {
        while (_status is null && _connection.Receive() is { } body)
        {
            Attempt(Json.Null, ErrorCode.ParseError, () => Handle(Json.Read<JsonElement>(body)));

            // A burst of keys costs one assembly, of the last text.
            if (_hasChanged && !_connection.HasNews)
            {
                Publish();
            }
        }

        return _status ?? 0;
    }

    private void Handle(JsonElement json)
    {
        JsonElement id = json.ValueKind == JsonValueKind.Object && json.TryGetProperty("id", out JsonElement given)
            && given.ValueKind is JsonValueKind.String or JsonValueKind.Number
                ? given
                : Json.Null;
        Attempt(id, ErrorCode.InvalidRequest, () =>
        {
            Message? message = Json.Read<Message>(json);
            if (message is { Method: not null } && (message.Id is null || id.ValueKind != JsonValueKind.Null))
            {
                Handle(message);
            }
            else if (id.ToString() != WatchRequest)
            {
                throw new RequestException(
                    "a message is an object with a method, and perhaps a number or a string as its id",
                    ErrorCode.InvalidRequest);
            }
        });
    }

    private void Handle(Message message)
    {
        if (message.Id is not { } id)
        {
            Attempt(id: null, ErrorCode.InvalidParams, () => Notice(message));
            return;
        }

        // An editor that never stops asking would otherwise never see its errors.
        if (_hasChanged)
        {
            Publish();
        }

        Attempt(id, ErrorCode.InvalidParams, () =>
            _connection.Send(new { jsonrpc = JsonRpc, id, result = Answer(message) ?? Json.Null }));
    }

    private void Notice(Message message)
    {
        if ((_isInitialized || message.Method == "exit") && _handlers.Find(message.Method!) is { } handler)
        {
            _hasChanged = message.Method != "exit";
            handler(message.Params);
        }
    }

    private object? Answer(Message message) => message.Method switch
    {
        _ when _isShutDown => throw new RequestException("the server is shut down", ErrorCode.InvalidRequest),
        "initialize" when _isInitialized =>
            throw new RequestException("'initialize' comes only once", ErrorCode.InvalidRequest),
        not "initialize" when !_isInitialized =>
            throw new RequestException("'initialize' must come first", ErrorCode.ServerNotInitialized),
        _ when _handlers.Find(message.Method!) is { } handler => handler(message.Params),
        _ => throw new RequestException($"there is no method '{message.Method}'", ErrorCode.MethodNotFound),
    };

    /// <summary>Does one piece of work. Whatever goes wrong costs that piece alone, and the editor is told.</summary>
    /// <param name="id">The request to fail; null to write in the editor's log.</param>
    /// <param name="misread">The error for JSON that does not fit.</param>
    private void Attempt(JsonElement? id, ErrorCode misread, Action work)
    {
        try
        {
            work();
        }
        catch (Exception failure)
        {
            ErrorCode code = failure switch
            {
                RequestException refusal => refusal.Code,
                JsonException => misread,
                _ => ErrorCode.InternalError,
            };
            _connection.Send(id is null
                ? Notification("window/logMessage", new { type = LoggedError, message = failure.Message })
                : new { jsonrpc = JsonRpc, id, error = new { code, message = failure.Message } });
        }
    }

    private void Publish() => Attempt(id: null, ErrorCode.InternalError, () =>
    {
        _hasChanged = false;
        foreach (object change in _problems.TakeChanges())
        {
            _connection.Send(Notification("textDocument/publishDiagnostics", change));
        }
    });

    private static object Notification(string method, object @params) => new { jsonrpc = JsonRpc, method, @params };

    // An included file that is not open may change on the disk.
    private void WatchFiles()
    {
        if (_abilities.WatchesFiles)
        {
            var registration = new
            {
                id = WatchRequest,
                method = "workspace/didChangeWatchedFiles",
                registerOptions = new { watchers = new[] { new { globPattern = "**/*.krm" } } },
            };
            var @params = new { registrations = new[] { registration } };
            _connection.Send(
                new { jsonrpc = JsonRpc, id = WatchRequest, method = "client/registerCapability", @params });
        }
    }

    private object Initialize(InitializeParams request)
    {
        IEnumerable<string> roots = request.WorkspaceFolders?.Select(folder => folder.Uri) ?? [request.RootUri ?? ""];
        _workspace.Includes.Roots = [.. roots.Select(FileNames.PathOf).OfType<string>()];
        _abilities.Declared = request.Capabilities;
        _isInitialized = true;
        return new
        {
            serverInfo = new { name = "karma" },
            capabilities = new
            {
                textDocumentSync = new { openClose = true, change = IncrementalSync, save = true },
                codeActionProvider =
                    _abilities.TakesEditsAsActions ? new { codeActionKinds = (string[])["quickfix"] } : null,
                definitionProvider = true,
                referencesProvider = true,
                renameProvider = _abilities.PreparesRenames ? new { prepareProvider = true } : (object)true,
                documentSymbolProvider = true,
                completionProvider = new { },
                hoverProvider = true,
            },
        };
    }
}
