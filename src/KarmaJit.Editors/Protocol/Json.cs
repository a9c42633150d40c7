using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace KarmaJit.Editors.Protocol;

/// <summary>Messages as JSON. Reading holds them to their records, so a handler never sees a missing part.</summary>
internal static class Json
{
    private static readonly JsonSerializerOptions Options = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    private static readonly JsonElement Empty = JsonElement.Parse("{}");

    /// <summary>A null that is written, where a plain one is left out.</summary>
    public static JsonElement Null { get; } = JsonElement.Parse("null");

    public static byte[] Write(object message) => JsonSerializer.SerializeToUtf8Bytes(message, Options);

    /// <exception cref="JsonException">It is not JSON, or not of this shape.</exception>
    public static T Read<T>(byte[] message) =>
        JsonSerializer.Deserialize<T>(message, Options) ?? throw new JsonException("The message is null.");

    /// <inheritdoc cref="Read{T}(byte[])"/>
    public static T Read<T>(JsonElement? part) => (part ?? Empty).Deserialize<T>(Options)!;
}
