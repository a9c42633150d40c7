using KarmaJit.Runtime.Settings;

namespace KarmaJit.Runtime.IO;

/// <summary>
/// One run's use of the error stream. What is still blocked a little after the deadline is given up, with all that
/// would follow it.
/// </summary>
internal sealed class GuestErrors(GuestConsole console, Deadline deadline)
{
    private BlockingCall? _writer;
    private byte[] _bytes = [];
    private bool _isStuck;

    /// <summary>Writes a message of ours. The last ones come when nothing else would end a process in time.</summary>
    public void Write(string text)
    {
        if (!deadline.IsSet || !console.MayBlock(console.Error))
        {
            console.WriteError(text);
        }
        else if (!_isStuck)
        {
            _isStuck = !BlockingCall.TryWrite(() => console.WriteError(text), deadline);
        }
    }

    /// <summary>Writes what the guest sends there.</summary>
    public void Write(ReadOnlySpan<byte> bytes)
    {
        if (!deadline.IsSet || console.IsGuarded || !console.MayBlock(console.Error))
        {
            console.WriteError(bytes);
        }
        else if (!_isStuck)
        {
            _bytes = bytes.ToArray();
            (_writer ??= new BlockingCall(() => console.WriteError(_bytes), deadline)).Start();
            _isStuck = !_writer.TryFinish(BlockingCall.GraceMilliseconds);
        }
    }

    public void Close() => _writer?.Dismiss();
}
