namespace KarmaJit.Tools.Debugging;

/// <summary>Passes output on, and remembers whether it stopped mid-line, where no report should start.</summary>
internal sealed class TrackedOutput(Stream output) : Stream
{
    private volatile bool _isMidLine;

    public override bool CanRead => false;

    public override bool CanSeek => false;

    public override bool CanWrite => true;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    /// <summary>The line feed that has to come first on the error stream, if one does.</summary>
    public string TakeLineBreak()
    {
        string lineBreak = _isMidLine ? "\n" : "";
        _isMidLine = false;
        return lineBreak;
    }

    public override void Write(byte[] buffer, int offset, int count)
    {
        output.Write(buffer, offset, count);
        _isMidLine = count == 0 ? _isMidLine : buffer[offset + count - 1] != '\n';
    }

    public override void Flush() => output.Flush();

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();
}
