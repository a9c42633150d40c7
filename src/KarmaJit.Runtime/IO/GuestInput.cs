using System.Runtime.CompilerServices;
using KarmaJit.Runtime.Settings;

namespace KarmaJit.Runtime.IO;

/// <summary>
/// The guest's buffered input. It flushes the output before it waits, and waits no longer than the deadline.
/// </summary>
internal sealed class GuestInput(GuestConsole console, GuestOutput output, Deadline deadline)
{
    /// <summary>What a read gives at the end of the input, and once <see cref="WasInterrupted"/>.</summary>
    public const int End = -1;

    private const int Capacity = 1 << 16;

    // So much of what was consumed stays in the buffer, to be taken back. No double needs half as many characters.
    private const int History = 1 << 12;

    private byte[] _buffer = [];
    private long _earlier;
    private int _next;
    private int _count;
    private bool _ended;
    private int _takenBack;

    // The read on another thread has a buffer of its own, since it may be left behind.
    private BlockingCall? _reader;
    private byte[] _incoming = [];
    private int _incomingCount;

    /// <summary>
    /// Whether a read failed, or the deadline ended it. The machine must then stop, and not act on what it read.
    /// </summary>
    public bool WasInterrupted { get; private set; }

    /// <summary>Why the stream could not be read, if it could not.</summary>
    public Exception? Failure { get; private set; }

    /// <summary>The bytes consumed so far.</summary>
    public long Position => _earlier + _next;

    /// <summary>What has been taken from the stream, and not yet consumed.</summary>
    public ReadOnlySpan<byte> ReadAhead => _buffer.AsSpan((_next - _takenBack).._count);

    /// <summary>The position at which that starts.</summary>
    public long ReadAheadPosition => Position - _takenBack;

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
    /// After an interruption, has the bytes from a position on read again once the input is renewed.
    /// </summary>
    public void TakeBack(long position)
    {
        if (position >= _earlier)
        {
            _takenBack = (int)(Position - position);
        }
        else
        {
            Failure ??= new IOException($"it broke off in a number of more than {History} characters");
        }
    }

    /// <summary>
    /// Asks the stream again after an end or an interruption. A read that was left behind is taken up.
    /// </summary>
    public void Renew()
    {
        _next -= _takenBack;
        (_takenBack, _ended, WasInterrupted, Failure) = (0, false, false, null);
    }

    /// <summary>Forgets what it has read ahead, and any end: somebody has moved the stream.</summary>
    /// <param name="position">The position of the next byte to be consumed.</param>
    /// <param name="readAhead">The bytes from there up to where the stream now is.</param>
    public void RestartAt(long position, ReadOnlySpan<byte> readAhead = default)
    {
        if (_buffer.Length < readAhead.Length)
        {
            _buffer = new byte[Math.Max(History + Capacity, readAhead.Length)];
        }

        readAhead.CopyTo(_buffer);
        (_earlier, _next, _count, _takenBack, _ended) = (position, 0, readAhead.Length, 0, false);
    }

    public void Close() => _reader?.Dismiss();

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
            _buffer = new byte[History + Capacity];
        }

        int kept = Math.Min(_count, History);
        Buffer.BlockCopy(_buffer, _count - kept, _buffer, 0, kept);
        _earlier += _count - kept;
        _next = _count = kept;
        try
        {
            // An exception that is on its way to the host must not wait for input.
            if (output.Failure is not (null or IOException))
            {
                WasInterrupted = true;
            }
            else if (_reader is { IsPending: true } || (deadline.IsSet && console.MayBlock(console.Input)))
            {
                ReadUntilDeadline();
            }
            else
            {
                _count += console.Input.Read(_buffer, _count, Capacity);
            }
        }
        catch (Exception failure)
        {
            // It travels as an ending, so that the regions on the host's stack return in good order.
            (Failure, WasInterrupted) = (failure, true);
        }

        _ended = _count == kept;
        return !_ended;
    }

    private void ReadUntilDeadline()
    {
        if (_reader is null)
        {
            _incoming = new byte[Capacity];
            _reader = new BlockingCall(() => _incomingCount = console.Input.Read(_incoming, 0, Capacity), deadline);
        }

        if (!_reader.IsPending)
        {
            _reader.Start();
        }

        WasInterrupted = !_reader.TryFinish(graceMilliseconds: 0);
        if (!WasInterrupted)
        {
            Buffer.BlockCopy(_incoming, 0, _buffer, _count, _incomingCount);
            _count += _incomingCount;
        }
    }
}
