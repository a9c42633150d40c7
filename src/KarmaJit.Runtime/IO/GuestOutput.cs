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

    // What was written before the deadline is still delivered after it, to a reader that takes it in this time.
    private const int GraceMilliseconds = 500;

    private readonly byte[] _buffer = new byte[Capacity];
    private readonly object _gate = new();
    private long _limit = limit;
    private long _earlier;
    private int _count;
    private int _flushed;
    private Task<int>? _pending;

    // Where appending has to stop and look: at the buffer's end or at the limit.
    private int _room = (int)Math.Min(Capacity, limit);

    /// <summary>Why the stream took no more, if it did not.</summary>
    public IOException? Failure { get; private set; }

    /// <summary>Whether the <see cref="Failure"/> is that a write was still blocked at the deadline.</summary>
    public bool WasInterrupted => Failure is not null && _pending is not null;

    public bool IsClosed => IsClosedPipe(Failure);

    public bool HasUndelivered => Volatile.Read(ref _count) != Volatile.Read(ref _flushed);

    /// <summary>The bytes accepted so far.</summary>
    public long Length => _earlier + _count;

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
            _flushed = WasInterrupted ? _flushed : _count;
            Failure = null;
        }

        _limit = Length + Math.Min(allowed, long.MaxValue - Length);
        _room = (int)Math.Min(Capacity, _limit - _earlier);
    }

    public void Flush()
    {
        // Most calls by a host write nothing, and the lock would cost more than they do.
        if (!HasUndelivered)
        {
            return;
        }

        lock (_gate)
        {
            int count = Volatile.Read(ref _count);
            if (count == _flushed || Failure is not null)
            {
                return;
            }

            try
            {
                // A process has ProcessGuard to end it, and keeps the plain write.
                bool mayBlock = deadline.IsSet && !console.IsStandard && BlockingCall.IsPossibleOn(console.Output);
                if (mayBlock || _pending is not null)
                {
                    WriteUntilDeadline(count);
                }
                else
                {
                    console.WriteOutput(_buffer, _flushed, count - _flushed);
                    _flushed = count;
                }
            }
            catch (IOException failure)
            {
                Failure = failure;
                _room = 0;
            }
        }
    }

    private void WriteUntilDeadline(int count)
    {
        AwaitPending();

        // A write that is left behind outlasts the buffer's content.
        byte[] bytes = _buffer[_flushed..count];
        _flushed = count;
        _pending = BlockingCall.Start(() =>
        {
            console.WriteOutput(bytes, 0, bytes.Length);
            return bytes.Length;
        });
        AwaitPending();
    }

    private void AwaitPending()
    {
        if (_pending is not { } write)
        {
            return;
        }

        if (!deadline.Wait(write) && Task.WaitAny([write], GraceMilliseconds) < 0)
        {
            throw new IOException("the output is not being read");
        }

        _pending = null;
        write.GetAwaiter().GetResult();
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
            Flush();
            if (Failure is not null || wanted > _limit - Length)
            {
                return false;
            }

            _earlier += _count;
            _count = _flushed = 0;
            _room = (int)Math.Min(Capacity, _limit - _earlier);
            return true;
        }
    }
}
