using System.Runtime.CompilerServices;
using KarmaJit.Runtime.Settings;

namespace KarmaJit.Runtime.IO;

/// <summary>
/// The guest's buffered input. It flushes the output before it waits, and waits no longer than the deadline.
/// </summary>
internal sealed class GuestInput(Stream stream, GuestOutput output, Deadline deadline)
{
    /// <summary>What a read gives at the end of the input, and once <see cref="WasInterrupted"/>.</summary>
    public const int End = -1;

    private const int Capacity = 1 << 16;

    private byte[] _buffer = [];
    private long _earlier;
    private int _next;
    private int _count;
    private bool _ended;
    private Task<int>? _pending;

    /// <summary>
    /// Whether a read failed, or the deadline ended it. The machine must then stop, and not act on what it read.
    /// </summary>
    public bool WasInterrupted { get; private set; }

    /// <summary>Why the stream could not be read, if it could not.</summary>
    public Exception? Failure { get; private set; }

    /// <summary>The bytes consumed so far.</summary>
    public long Position => _earlier + _next;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Peek() => _next < _count || Fill() ? _buffer[_next] : End;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Read() => _next < _count || Fill() ? _buffer[_next++] : End;

    /// <summary>Consumes the byte that <see cref="Peek"/> gave, and peeks at the next.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Advance()
    {
        _next++;
        return Peek();
    }

    /// <summary>
    /// Asks the stream again after an end or an interruption. A read that was left behind is taken up.
    /// </summary>
    public void Renew() => (_ended, WasInterrupted, Failure) = (false, false, null);

    /// <summary>Forgets what it has read ahead, and any end: a debugger has moved the stream to a position.</summary>
    public void RestartAt(long position) => (_earlier, _next, _count, _ended) = (position, 0, 0, false);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool Fill()
    {
        if (_ended)
        {
            return false;
        }

        output.Flush();
        if (_buffer.Length == 0)
        {
            _buffer = new byte[Capacity];
        }

        _earlier += _count;
        _next = _count = 0;
        try
        {
            _count = _pending is not null || (deadline.IsSet && BlockingCall.IsPossibleOn(stream))
                ? ReadUntilDeadline()
                : ReadStream();
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            (Failure, WasInterrupted) = (failure, true);
        }

        _ended = _count == 0;
        return !_ended;
    }

    private int ReadUntilDeadline()
    {
        Task<int> read = _pending ?? BlockingCall.Start(ReadStream);
        WasInterrupted = !deadline.Wait(read);
        _pending = WasInterrupted ? read : null;
        return WasInterrupted ? 0 : read.GetAwaiter().GetResult();
    }

    private int ReadStream() => stream.Read(_buffer, 0, _buffer.Length);
}
