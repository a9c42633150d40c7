using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Unicode;

namespace KarmaJit.Tools.Reports;

/// <summary>
/// The form that every JSON report shares: one indented object that starts with its format's version.
/// </summary>
internal static class JsonText
{
    public static byte[] Document(int version, Action<Utf8JsonWriter> writeMembers)
    {
        var stream = new MemoryStream();
        var options = new JsonWriterOptions
        {
            Indented = true,
            NewLine = "\n",
            Encoder = JavaScriptEncoder.Create(UnicodeRanges.All),
        };
        using (var json = new Utf8JsonWriter(stream, options))
        {
            json.WriteStartObject();
            json.WriteNumber("version", version);
            writeMembers(json);
            json.WriteEndObject();
        }

        stream.WriteByte((byte)'\n');
        return stream.ToArray();
    }

    /// <summary>An enumeration's member as reports spell it: <c>step-limit</c>.</summary>
    public static string NameOf(Enum value) => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());

    public static void WriteNumberOrNull(this Utf8JsonWriter json, string name, long? value)
    {
        if (value is { } number)
        {
            json.WriteNumber(name, number);
        }
        else
        {
            json.WriteNull(name);
        }
    }

    public static void WriteSeconds(this Utf8JsonWriter json, TimeSpan time) =>
        json.WriteNumber("seconds", Math.Round((decimal)time.TotalSeconds, 6));
}
