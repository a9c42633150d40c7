using System.Diagnostics.CodeAnalysis;
using System.Runtime.InteropServices;

namespace KarmaJit.Runtime.Execution;

/// <summary>
/// Zeroed memory straight from the system. A page costs nothing until it is touched, and freeing returns them all,
/// where the allocator would keep a block and clear every page of it for its next user.
/// </summary>
internal readonly unsafe struct Pages
{
    // AMD's cores tell the ways of their first cache apart by a hash of address bits, and two hot lines with one hash
    // evict each other. From an arbitrary start, the guest's registers often share theirs with a stack that begins at
    // a round address, which takes up to twice the time. From this boundary they share it with no round address.
    private const nuint Alignment = 4 << 20;

    // The largest page of any system that we run on.
    private const nuint PageBytes = 64 << 10;

    private const int Release = 0x8000;

    private readonly byte* _reserved;
    private readonly nuint _size;

    /// <param name="bytes">The size.</param>
    /// <param name="isAlone">Whether the process has no others, so that it matters little how much is resident.</param>
    /// <exception cref="OutOfMemoryException">The system has refused.</exception>
    [SuppressMessage("Usage", "CA2201", Justification = "It is what the framework's allocators throw.")]
    public Pages(int bytes, bool isAlone)
    {
        _size = RoundUp((nuint)bytes, PageBytes);
        Start = OperatingSystem.IsWindows() ? MapOnWindows(_size, out _reserved) : MapOnUnix(_size);
        if (Start is null)
        {
            throw new OutOfMemoryException();
        }

        // Linux may be set to answer the first touch of such a block with a page of 2 MB.
        if (!isAlone && OperatingSystem.IsLinux())
        {
            const int NoHugePages = 15;
            _ = madvise(Start, _size, NoHugePages);
        }
    }

    public byte* Start { get; }

    public void Free()
    {
        if (Start is not null)
        {
            _ = OperatingSystem.IsWindows() ? VirtualFree(_reserved, 0, Release) : munmap(Start, _size);
        }
    }

    private static nuint RoundUp(nuint value, nuint unit) => (value + unit - 1) & ~(unit - 1);

    private static byte* MapOnUnix(nuint size)
    {
        const int ReadWrite = 3;
        const int Private = 2;
        int anonymous = OperatingSystem.IsLinux() ? 0x20 : 0x1000;
        byte* block = mmap(null, size + Alignment, ReadWrite, Private | anonymous, -1, 0);
        if (block == (byte*)-1)
        {
            return null;
        }

        byte* start = (byte*)RoundUp((nuint)block, Alignment);
        nuint before = (nuint)(start - block);
        _ = munmap(block, before);
        _ = munmap(start + size, Alignment - before);
        return start;
    }

    private static byte* MapOnWindows(nuint size, out byte* reserved)
    {
        const int Commit = 0x1000;
        const int Reserve = 0x2000;
        const int ReadWrite = 4;
        reserved = VirtualAlloc(null, size + Alignment, Reserve, ReadWrite);
        if (reserved is null)
        {
            return null;
        }

        byte* start = VirtualAlloc((byte*)RoundUp((nuint)reserved, Alignment), size, Commit, ReadWrite);
        if (start is null)
        {
            _ = VirtualFree(reserved, 0, Release);
        }

        return start;
    }

    [DllImport("libc")]
    private static extern byte* mmap(byte* address, nuint size, int protection, int flags, int descriptor, nint offset);

    [DllImport("libc")]
    private static extern int munmap(byte* address, nuint size);

    [DllImport("libc")]
    private static extern int madvise(byte* address, nuint size, int advice);

    [DllImport("kernel32")]
    private static extern byte* VirtualAlloc(byte* address, nuint size, int type, int protection);

    [DllImport("kernel32")]
    private static extern int VirtualFree(byte* address, nuint size, int type);
}
