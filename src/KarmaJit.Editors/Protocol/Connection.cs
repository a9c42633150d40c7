using System.Threading.Channels;
using KarmaJit.Runtime;
using KarmaJit.Runtime.IO;

namespace KarmaJit.Editors.Protocol;

/// <summary>
/// The two streams to an editor. A server handles one message at a time on one thread, while another reads ahead, so
/// that the server can see what is waiting and the editor's leaving is noticed whatever the server is doing.
/// </summary>
internal sealed class Connection(Stream input, Stream output)
{
    // For a server that is stuck on a pipe that nobody reads, or in a guest's sleep, when its input ends.
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(5);

    // Null marks the end.
    private readonly Channel<byte[]?> _inbox = Channel.CreateUnbounded<byte[]?>();
    private readonly Lock _sending = new();
    private volatile IOException? _failure;

    /// <summary>Whether <see cref="Receive"/> would return at once.</summary>
    public bool HasNews => _inbox.Reader.TryPeek(out _);

    /// <summary>Runs a server until it returns or the editor has gone, and gives the exit status.</summary>
    public int Serve(Func<int> server)
    {
        Task<int> serving = InBackground(server);
        Task.WaitAny(serving, InBackground(ReadAll));
        int status = Task.WaitAny([serving], Grace) < 0 ? 0 : serving.GetAwaiter().GetResult();
        return _failure is null ? status
            : GuestOutput.IsClosedPipe(_failure) ? ExitStatus.ClosedPipe
            : ExitStatus.CannotWrite;
    }

    /// <summary>Waits for a message. Null means that the editor has gone, and must be the last one asked for.</summary>
    public byte[]? Receive() => _failure is null ? _inbox.Reader.ReadAsync().AsTask().GetAwaiter().GetResult() : null;

    /// <summary>Any thread may call it. A failure shows as the end of the messages.</summary>
    public void Send(object message)
    {
        byte[] frame = Frames.Wrap(Json.Write(message));
        lock (_sending)
        {
            try
            {
                output.Write(frame, 0, frame.Length);
                output.Flush();
            }
            catch (IOException failure)
            {
                _failure = failure;
                _inbox.Writer.TryWrite(null);
            }
        }
    }

    private static Task<int> InBackground(Func<int> work) =>
        Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    private int ReadAll()
    {
        try
        {
            var buffered = new BufferedStream(input, 1 << 16);
            while (Frames.Read(buffered) is { } body)
            {
                _inbox.Writer.TryWrite(body);
            }
        }
        catch (IOException)
        {
            // An editor that cannot be heard has gone.
        }

        _inbox.Writer.TryWrite(null);
        return 0;
    }
}
