using System.Text.Json;
using System.Text.Json.Nodes;

namespace KarmaJit.Tests.Editors.Debugging;

/// <summary>An editor with a debug adapter.</summary>
internal sealed class DebugClient : Peer
{
    private int _seq;

    public DebugClient(object capabilities = null)
        : base("dap")
    {
        Body("initialize", capabilities ?? new { supportsMemoryReferences = true, supportsVariablePaging = true });
        Event("initialized");
    }

    public JsonNode Request(string command, object arguments = null)
    {
        int seq = ++_seq;
        Send(new { seq, type = "request", command, arguments });
        return Take(message => (int?)message["request_seq"] == seq);
    }

    public JsonNode Body(string command, object arguments = null)
    {
        JsonNode response = Request(command, arguments);
        Assert.True((bool)response["success"], response.ToJsonString());
        return response["body"];
    }

    public string Refusal(string command, object arguments = null)
    {
        JsonNode response = Request(command, arguments);
        Assert.False((bool)response["success"]);
        return (string)response["message"];
    }

    public JsonNode Event(string name) => Take(message => (string)message["event"] == name)["body"];

    public void Launch(string program, object options = null)
    {
        JsonNode arguments = JsonSerializer.SerializeToNode(options ?? new { });
        arguments["program"] = program;
        Body("launch", arguments);
    }

    public JsonArray Break(string path, params object[] breakpoints) =>
        Body("setBreakpoints", new { source = new { path }, breakpoints })["breakpoints"].AsArray();

    /// <summary>Sends a command, and gives the reason for the next stop, and its line.</summary>
    public string Move(string command)
    {
        Body(command, new { threadId = 1 });
        return $"{Event("stopped")["reason"]} {Frames()[0]["line"]}";
    }

    public JsonArray Frames() => Body("stackTrace", new { threadId = 1 })["stackFrames"].AsArray();

    public string Evaluate(string expression, string context = "watch") =>
        (string)Body("evaluate", new { expression, context })["result"];

    public void AwaitRead() => Take(message => message["body"]?["output"]?.ToString().Contains("waits for") == true);

    /// <summary>What has come in a category since it was last asked for.</summary>
    public string Output(string category = "stdout") => string.Concat(
        TakeAll(message => (string)message["body"]?["category"] == category).Select(each => each["body"]["output"]));

    /// <summary>The reference of what a path such as <c>Registers/r0</c> names.</summary>
    public int Reference(string path, int frameId = 1)
    {
        JsonNode[] level = [.. Body("scopes", new { frameId })["scopes"].AsArray()];
        int reference = 0;
        foreach (string name in path.Split('/'))
        {
            level = reference == 0 ? level : Rows(reference);
            reference = (int)level.Single(row => (string)row["name"] == name)["variablesReference"];
        }

        return reference;
    }

    public string[] Variables(string path, int frameId = 1) =>
        [.. Rows(Reference(path, frameId)).Select(row => $"{row["name"]}={row["value"]}")];

    public object Variable(string path, string name, string value = "") =>
        new { variablesReference = Reference(path), name, value };

    public string Set(string path, string name, string value) =>
        (string)Body("setVariable", Variable(path, name, value))["value"];

    private JsonNode[] Rows(int variablesReference) =>
        [.. Body("variables", new { variablesReference })["variables"].AsArray()];
}
