using System.Runtime.CompilerServices;
using KarmaJit.Runtime.Settings;

namespace KarmaJit.Runtime.IO;

/// <summary>
/// The guest's buffered output. The guest's thread appends without a lock; any thread may flush, which is how output
/// reaches a terminal in time and survives a signal.
/// </summary>
internal sealed class GuestOutput(GuestConsole console, long limit, Deadline deadline)
{
    private const int Capacity = 1 << 16;

    private readonly byte[] _buffer = new byte[Capacity];
    private readonly object _gate = new();
    private long _limit = limit;
    private long _earlier;
    private int _count;

    // How much of the buffer a flush has dealt with, and how much the stream has taken. They differ after a flush that
    // the deadline cut short.
    private int _flushed;
    private int _delivered;

    // The write on another thread, which takes the buffer from _delivered to _writeEnd.
    private BlockingCall? _writer;
    private int _writeEnd;

    // The length that was noted as owed, and the failure that has lost some of it.
    private long _owed;
    private Exception? _loss;

    // Where appending has to stop and look: at the buffer's end or at the limit.
    private int _room = (int)Math.Min(Capacity, limit);

    /// <summary>Why the stream took no more, if it did not.</summary>
    public Exception? Failure { get; private set; }

    /// <summary>Whether the <see cref="Failure"/> is that a write was still blocked at the deadline.</summary>
    public bool WasInterrupted => Failure is not null && _writer is { IsPending: true };

    public bool IsClosed => IsClosedPipe(Failure as IOException);

    public bool HasUndelivered => Volatile.Read(ref _count) != Volatile.Read(ref _delivered);

    /// <summary>The bytes accepted so far.</summary>
    public long Length => _earlier + _count;

    private bool IsOwing => _earlier + _delivered < _owed;

    /// <summary>
    /// Whether a failure is a pipe without a reader: EPIPE, or Windows' ERROR_BROKEN_PIPE or ERROR_NO_DATA.
    /// </summary>
    public static bool IsClosedPipe(IOException? failure) => (failure?.HResult & 0xffff) is 32 or 109 or 232;

    /// <summary>Appends a byte, unless the limit is reached or the stream has failed.</summary>
    [HotPath]
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryWrite(byte value)
    {
        if (_count >= _room && !MakeRoom(1))
        {
            return false;
        }

        _buffer[_count] = value;
        Volatile.Write(ref _count, _count + 1);
        return true;
    }

    /// <summary>Appends all of the bytes, or none if they would pass the limit or the stream has failed.</summary>
    [HotPath]
    public bool TryWrite(ReadOnlySpan<byte> bytes)
    {
        if (bytes.Length > _room - _count)
        {
            return TryWriteInPieces(bytes);
        }

        bytes.CopyTo(_buffer.AsSpan(_count));
        Volatile.Write(ref _count, _count + bytes.Length);
        return true;
    }

    public void WriteUpToLimit(ReadOnlySpan<byte> bytes) =>
        TryWrite(bytes[..(int)Math.Min(bytes.Length, _limit - Length)]);

    /// <summary>
    /// Counts bytes that the guest writes somewhere else against the limit, and says how many of them it allows.
    /// </summary>
    public int Spend(int bytes)
    {
        lock (_gate)
        {
            int allowed = (int)Math.Min(bytes, _limit - Length);
            _limit -= allowed;
            _room = (int)Math.Min(_room, _limit - _earlier);
            return allowed;
        }
    }

    /// <summary>Allows so many more bytes. A stream that failed is tried again, without what it refused.</summary>
    public void Renew(long allowed)
    {
        if (Failure is not null)
        {
            ForgetFailure();
        }

        _limit = Length + Math.Min(allowed, long.MaxValue - Length);
        _room = (int)Math.Min(Capacity, _limit - _earlier);
    }

    /// <summary>Delivers the output if any is new, so a write that was left behind holds up no silent call.</summary>
    public void Flush()
    {
        // Most calls by a host write nothing, and the lock would cost more than they do.
        if (Volatile.Read(ref _count) != Volatile.Read(ref _flushed))
        {
            Deliver();
        }
    }

    /// <summary>Notes that all the output so far has to arrive, whoever uses the stream in the meantime.</summary>
    public void NoteOwed() => _owed = HasUndelivered ? Length : 0;

    public void ForgetOwed() => (_owed, _loss) = (0, null);

    /// <summary>Delivers what was noted as owed, or sets <see cref="Failure"/>.</summary>
    public void DeliverOwed()
    {
        if (_loss is not null)
        {
            Fail(_loss);
            ForgetOwed();
        }
        else if (IsOwing)
        {
            Deliver();
        }
    }

    public void Close() => _writer?.Dismiss();

    private void Deliver()
    {
        lock (_gate)
        {
            int count = Volatile.Read(ref _count);
            if (count == _delivered || Failure is not null)
            {
                return;
            }

            try
            {
                if (_writer is { IsPending: true }
                    || (deadline.IsSet && !console.IsGuarded && console.MayBlock(console.Output)))
                {
                    WriteUntilDeadline(count);
                }
                else
                {
                    console.WriteOutput(_buffer, _delivered, count - _delivered);
                    _delivered = count;
                }

                _flushed = count;
            }
            catch (Exception failure)
            {
                // It travels as an ending, so that the regions on the host's stack return in good order.
                Fail(failure);
            }
        }
    }

    // The buffer is not used again until all of it is delivered, so a write that is left behind needs no copy.
    private void WriteUntilDeadline(int count)
    {
        _writer ??= new BlockingCall(() => console.WriteOutput(_buffer, _delivered, _writeEnd - _delivered), deadline);
        while (_delivered < count)
        {
            if (!_writer.IsPending)
            {
                _writeEnd = count;
                _writer.Start();
            }

            if (!_writer.TryFinish(BlockingCall.GraceMilliseconds))
            {
                throw new IOException("the output is not being read");
            }

            _delivered = _writeEnd;
        }
    }

    private void Fail(Exception failure)
    {
        Failure = failure;
        _room = 0;
    }

    private void ForgetFailure()
    {
        if (!WasInterrupted)
        {
            if (IsOwing)
            {
                _loss = Failure;
            }

            _delivered = _count;
        }

        _flushed = _count;
        Failure = null;
    }

    private bool TryWriteInPieces(ReadOnlySpan<byte> bytes)
    {
        while (MakeRoom(bytes.Length))
        {
            int piece = Math.Min(bytes.Length, Capacity);
            bytes[..piece].CopyTo(_buffer);
            Volatile.Write(ref _count, piece);
            bytes = bytes[piece..];
            if (bytes.IsEmpty)
            {
                return true;
            }
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool MakeRoom(int wanted)
    {
        lock (_gate)
        {
            Deliver();
            if (Failure is not null || wanted > _limit - Length)
            {
                return false;
            }

            _earlier += _count;
            _count = _flushed = _delivered = 0;
            _room = (int)Math.Min(Capacity, _limit - _earlier);
            return true;
        }
    }
}
