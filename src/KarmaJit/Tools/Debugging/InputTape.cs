namespace KarmaJit.Tools.Debugging;

/// <summary>A debugged guest's input. It grows as the guest needs more, and keeps all, to be read again.</summary>
/// <param name="askForMore">Gives the next bytes; none at the end of the input, and null to call the read off.</param>
internal sealed class InputTape(Func<byte[]?> askForMore) : MemoryStream
{
    /// <summary>Whether the guest was told of an end only to get it out of a read that was called off.</summary>
    public bool WasCalledOff { get; set; }

    public override int Read(byte[] buffer, int offset, int count)
    {
        if (Position == Length)
        {
            byte[]? more = askForMore();
            WasCalledOff = more is null;
            Write(more ?? [], 0, more?.Length ?? 0);
            Position -= more?.Length ?? 0;
        }

        return base.Read(buffer, offset, count);
    }
}
