namespace KarmaJit.Runtime.IO;

/// <summary>An unbuffered stream that is only read, or only written, from start to end.</summary>
internal abstract class SequentialStream(bool isInput) : Stream
{
    public override bool CanRead => isInput;

    public override bool CanWrite => !isInput;

    public override bool CanSeek => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();
}
