using System.Text;
using KarmaJit.Editors.Protocol;

namespace KarmaJit.Editors.Debugging;

/// <summary>Numbers and sends the adapter's messages. Any thread may use it, as output is flushed on a timer.</summary>
internal sealed class Events(Connection connection)
{
    private const int RefusalId = 1;

    private readonly Lock _numbering = new();
    private int _sent;

    public void Send(string name, object? body = null) =>
        Numbered(seq => new { seq, type = "event", @event = name, body });

    public void Say(string line) => Output("console", line + "\n");

    public void Output(string category, string output) => Send("output", new { category, output });

    /// <summary>A stream whose text appears in the editor's console.</summary>
    public Stream OpenOutput(string category) => new OutputStream(this, category);

    public void Respond(Request request, object? body) => Respond(request, body, message: null);

    // The format is a template, so the text goes in as a variable.
    public void Refuse(Request request, string message) => Respond(
        request, new { error = new { id = RefusalId, format = "{message}", variables = new { message } } }, message);

    private void Respond(Request request, object? body, string? message) => Numbered(seq => new
    {
        seq,
        type = "response",
        request_seq = request.Seq,
        command = request.Command,
        success = message is null,
        message,
        body,
    });

    private void Numbered(Func<int, object> message)
    {
        lock (_numbering)
        {
            connection.Send(message(_sent + 1));
            _sent++;
        }
    }

    // A guest writes a character a byte at a time, and a flush may come between them.
    private sealed class OutputStream(Events events, string category) : MemoryStream
    {
        private readonly Decoder _decoder = Encoding.UTF8.GetDecoder();

        public override void Write(byte[] buffer, int offset, int count)
        {
            char[] text = new char[Encoding.UTF8.GetMaxCharCount(count)];
            if (_decoder.GetChars(buffer, offset, count, text, 0) is > 0 and int length)
            {
                events.Output(category, new string(text, 0, length));
            }
        }
    }
}
