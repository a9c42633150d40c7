using System.Text.Json;

namespace KarmaJit.Editors.Protocol;

/// <summary>What a server does for each method or command, given its arguments as a record.</summary>
internal sealed class Handlers
{
    private readonly Dictionary<string, Func<JsonElement?, object?>> _handlers = [];

    public void Answer<T>(string name, Func<T, object?> handler) =>
        _handlers.Add(name, arguments => handler(Json.Read<T>(arguments)));

    public void Answer(string name, Func<object?> handler) => _handlers.Add(name, _ => handler());

    public void Obey<T>(string name, Action<T> handler) => Answer<T>(name, arguments =>
    {
        handler(arguments);
        return null;
    });

    public void Obey(string name, Action handler) => Obey<JsonElement>(name, _ => handler());

    public Func<JsonElement?, object?>? Find(string name) => _handlers.GetValueOrDefault(name);
}
