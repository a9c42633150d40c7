namespace KarmaJit.Runtime;

/// <summary>The statuses with which the command and compiled programs end, apart from the guest's own.</summary>
internal static class ExitStatus
{
    public const int TestsFailed = 1;
    public const int Usage = 64;
    public const int BadProgram = 65;
    public const int CannotRead = 66;
    public const int Unavailable = 69;
    public const int Fault = 70;
    public const int CannotWrite = 73;
    public const int Limit = 124;

    // What a shell reports for a process that SIGINT or SIGPIPE ended.
    public const int Cancelled = 130;
    public const int ClosedPipe = 141;
}
