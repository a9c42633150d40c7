using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.RegularExpressions;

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
        Converters = { new AnyText() },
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

    /// <summary>Takes half a surrogate pair too, which JSON allows and an editor's text may hold.</summary>
    private sealed class AnyText : JsonConverter<string>
    {
        public override string? Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.TokenType == JsonTokenType.String && reader.ValueIsEscaped
                ? Regex.Unescape(Encoding.UTF8.GetString(reader.ValueSpan))
                : reader.GetString();

        public override void Write(Utf8JsonWriter writer, string value, JsonSerializerOptions options) =>
            writer.WriteStringValue(value);
    }
}
