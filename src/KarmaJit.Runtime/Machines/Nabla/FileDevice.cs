using Microsoft.Win32.SafeHandles;

namespace KarmaJit.Runtime.Machines.Nabla;

/// <summary>What the guest is told about its file.</summary>
internal enum FileState
{
    Reading = 100,
    Writing = 101,
    Closed = 200,
}

/// <summary>
/// The one file that a machine may have open. It is unbuffered, so what was written is there however the run ends.
/// </summary>
internal sealed class FileDevice : IDisposable
{
    /// <summary>Empty files count against no output limit, so their number has one of its own.</summary>
    public const int MaxCreated = 1024;

    private SafeFileHandle? _handle;
    private long _position;
    private int _created;

    public FileState State { get; private set; } = FileState.Closed;

    /// <summary>Where the next read starts; zero if no file is being read.</summary>
    public long ReadPosition => State == FileState.Reading ? _position : 0;

    public bool MayOpen(string path, FileMode mode) => _created < MaxCreated || !WouldCreate(path, mode);

    public bool TryOpen(string path, FileMode mode)
    {
        Close();
        try
        {
            bool isNew = WouldCreate(path, mode);
            _handle = File.OpenHandle(
                path, mode, mode == FileMode.Open ? FileAccess.Read : FileAccess.Write, FileShare.ReadWrite);
            long length = RandomAccess.GetLength(_handle);
            _position = mode == FileMode.Append ? length : 0;
            _created += isNew ? 1 : 0;
            State = mode == FileMode.Open ? FileState.Reading : FileState.Writing;
            return true;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or NotSupportedException)
        {
            Close();
            return false;
        }
    }

    /// <summary>Fills as much of a buffer as the file has left, and says how much that is.</summary>
    public int Read(Span<byte> buffer)
    {
        try
        {
            int read = State == FileState.Reading ? RandomAccess.Read(_handle!, buffer, _position) : 0;
            _position += read;
            return read;
        }
        catch (IOException)
        {
            return 0;
        }
    }

    public bool TrySeek(long position)
    {
        _position = State == FileState.Reading ? position : _position;
        return State == FileState.Reading;
    }

    /// <summary>Adds to a file that is open for writing.</summary>
    public bool TryWrite(ReadOnlySpan<byte> bytes)
    {
        try
        {
            RandomAccess.Write(_handle!, bytes, _position);
            _position += bytes.Length;
            return true;
        }
        catch (Exception failure) when (failure is IOException or ArgumentOutOfRangeException)
        {
            // The second is how the framework reports a file that has reached the system's size limit.
            return false;
        }
    }

    public void Close()
    {
        _handle?.Dispose();
        _handle = null;
        State = FileState.Closed;
    }

    public void Dispose() => Close();

    private static bool WouldCreate(string path, FileMode mode) => mode != FileMode.Open && !File.Exists(path);
}
