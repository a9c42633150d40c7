using System.Text.Json.Nodes;

namespace KarmaJit.Tests.Editors.Language;

/// <summary>An editor with a folder open, and a language server. Files go by their names in that folder.</summary>
internal sealed class Editor : Peer
{
    private const string Capable = """
        {
          "workspace": { "didChangeWatchedFiles": { "dynamicRegistration": true } },
          "textDocument": {
            "hover": { "contentFormat": ["markdown"] },
            "rename": { "prepareSupport": true },
            "codeAction": { "codeActionLiteralSupport": {} },
            "documentSymbol": { "hierarchicalDocumentSymbolSupport": true, "symbolKind": { "valueSet": [] } }
          }
        }
        """;

    private readonly string _root;
    private int _id;
    private int _version;

    public Editor(string folder, params string[] options)
        : this(folder, JsonNode.Parse(Capable), options)
    {
    }

    public Editor(string folder, JsonNode capabilities, string[] options)
        : base(["lsp", .. options])
    {
        _root = new Uri(folder).AbsoluteUri + "/";
        Offer = Result("initialize", new { rootUri = _root, capabilities })["capabilities"];
        Notify("initialized", new { });
    }

    /// <summary>The server's capabilities.</summary>
    public JsonNode Offer { get; }

    /// <summary>A range as <c>line:start-end</c>.</summary>
    public static string Span(JsonNode range) =>
        $"{range["start"]["line"]}:{range["start"]["character"]}-{range["end"]["character"]}";

    public static object Range(int line, int start, int end, int lines = 0) =>
        new { start = new { line, character = start }, end = new { line = line + lines, character = end } };

    public string UriOf(string name) => name.Contains(':') ? name : _root + name;

    public string NameOf(string uri) => uri.Replace(_root, "", StringComparison.Ordinal);

    public void Notify(string method, object @params) => Send(new { jsonrpc = "2.0", method, @params });

    public JsonNode Request(string method, object @params)
    {
        int id = ++_id;
        Send(new { jsonrpc = "2.0", id, method, @params });
        return Take(message => message["id"]?.ToString() == $"{id}");
    }

    public JsonNode Result(string method, object @params)
    {
        JsonObject response = Request(method, @params).AsObject();
        Assert.True(response.ContainsKey("result"), response.ToJsonString());
        return response["result"];
    }

    public object At(string name, int line, int character, string newName = "") =>
        new { textDocument = new { uri = UriOf(name) }, position = new { line, character }, newName };

    /// <summary>Opens a document, and gives its diagnostics.</summary>
    public string[] Open(string name, string text, string languageId = "karma")
    {
        var textDocument = new { uri = UriOf(name), languageId, version = ++_version, text };
        Notify("textDocument/didOpen", new { textDocument });
        return Problems(name, _version);
    }

    /// <summary>Replaces a range or, with null, the whole text, and gives the document's diagnostics.</summary>
    public string[] Edit(string name, object range, string text)
    {
        var textDocument = new { uri = UriOf(name), version = ++_version };
        Notify("textDocument/didChange", new { textDocument, contentChanges = new[] { new { range, text } } });
        return Problems(name, _version);
    }

    /// <summary>The next diagnostics that are published for a file, each as its span and its message.</summary>
    public string[] Problems(string name, int? version = null) =>
    [
        .. Take(message => (string)message["method"] == "textDocument/publishDiagnostics"
                && (string)message["params"]["uri"] == UriOf(name)
                && (version is null || (int?)message["params"]["version"] == version))
            ["params"]["diagnostics"].AsArray().Select(each => $"{Span(each["range"])} {each["message"]}"),
    ];

    public string[] Locations(string method, object at) =>
    [
        .. Result(method, at).AsArray()
            .Select(each => $"{NameOf((string)each["uri"])} {Span(each["range"])}")
            .Order(),
    ];
}
