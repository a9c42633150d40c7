using System.Text;
using KarmaJit.Editors.Protocol;

namespace KarmaJit.Editors.Debugging;

/// <summary>Numbers and sends the adapter's messages. Any thread may use it, as output is flushed on a timer.</summary>
internal sealed class Events(Connection connection)
{
    private const int RefusalId = 1;

    // An editor takes output far more slowly than a guest prints it, and shows no answer until it has caught up. So
    // output has a price in time, and the guest may run ahead by only so much.
    private static readonly TimeSpan PerEvent = TimeSpan.FromMilliseconds(5);
    private static readonly TimeSpan PerLine = TimeSpan.FromMicroseconds(500);
    private static readonly TimeSpan PerCharacter = TimeSpan.FromMicroseconds(50);
    private static readonly TimeSpan Lead = TimeSpan.FromMilliseconds(500);

    private readonly Lock _numbering = new();
    private int _sent;

    // When the output so far will be paid for, in the milliseconds of the system's tick count.
    private long _paidAt;

    /// <summary>Whether the guest should wait before it prints any more.</summary>
    public bool IsEditorBehind => Volatile.Read(ref _paidAt) - Environment.TickCount64 > Lead.TotalMilliseconds;

    public void Send(string name, object? body = null) =>
        Numbered(seq => new { seq, type = "event", @event = name, body });

    public void Say(string line) => Output("console", line + "\n");

    public void Output(string category, string output)
    {
        TimeSpan price = PerEvent + (PerLine * output.AsSpan().Count('\n')) + (PerCharacter * output.Length);
        lock (_numbering)
        {
            _paidAt = Math.Max(_paidAt, Environment.TickCount64) + (long)price.TotalMilliseconds;
            Send("output", new { category, output });
        }
    }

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
        // An editor lays out a whole line again each time that it grows, so one without end would freeze it.
        private const int MaxColumns = 500;

        private readonly Decoder _decoder = Encoding.UTF8.GetDecoder();
        private int _column;

        public override void Write(byte[] buffer, int offset, int count)
        {
            char[] decoded = new char[Encoding.UTF8.GetMaxCharCount(count)];
            var text = new StringBuilder();
            foreach (char c in decoded.AsSpan(0, _decoder.GetChars(buffer, offset, count, decoded, 0)))
            {
                if (_column >= MaxColumns && c != '\n' && !char.IsLowSurrogate(c))
                {
                    text.Append('\n');
                    _column = 0;
                }

                text.Append(c);
                _column = c == '\n' ? 0 : _column + 1;
            }

            if (text.Length > 0)
            {
                events.Output(category, text.ToString());
            }
        }
    }
}
