using KarmaJit.Runtime;
using KarmaJit.Runtime.IO;
using KarmaJit.Runtime.Settings;

namespace KarmaJit.Sources;

/// <summary>
/// A file that a command writes whole or not at all: the content goes to a temporary file, which then takes its place.
/// Devices and pipes are written to, never replaced. Every failure is a <see cref="DiagnosticException"/>.
/// </summary>
internal sealed class OutputFile : IDisposable
{
    private readonly string _path;
    private readonly Stream? _standard;
    private string _target = "";
    private FileStream? _inPlace;
    private string? _staged;
    private string? _replaced;
    private byte[] _content = [];

    /// <summary>
    /// Checks that the file can be written, so that a command can fail before its work and not after it.
    /// </summary>
    /// <param name="path">The path as the user gave it; <c>-</c> is standard output.</param>
    /// <param name="console">The streams that <c>-</c>, /dev/stdout and /dev/stderr stand for.</param>
    /// <param name="inputs">The files that the command reads, none of which it may overwrite.</param>
    public OutputFile(string path, GuestConsole console, IEnumerable<string> inputs)
    {
        _path = path;
        _standard = path switch
        {
            "-" or "/dev/stdout" or "/dev/fd/1" or "/proc/self/fd/1" => console.Output,
            "/dev/stderr" or "/dev/fd/2" or "/proc/self/fd/2" => console.Error,
            _ => null,
        };
        IsStandardOutput = _standard == console.Output;
        if (_standard is null)
        {
            Guard(() => Open(inputs));
        }
    }

    public bool IsStandardOutput { get; }

    /// <summary>Whether this is a file in a folder, beside which others can be put.</summary>
    public bool IsOrdinary => _standard is null && _inPlace is null;

    /// <summary>Makes the file a program that the system can start.</summary>
    public bool IsExecutable { get; init; }

    public void Write(byte[] content)
    {
        Stage(content);
        Commit();
    }

    /// <summary>
    /// The same after a run. It returns false if the file is a pipe or a device that is blocked at the run's deadline.
    /// </summary>
    public bool TryWrite(byte[] content, Deadline deadline)
    {
        if (!IsOrdinary)
        {
            return BlockingCall.TryWrite(() => Write(content), deadline);
        }

        Write(content);
        return true;
    }

    /// <summary>
    /// Does the part of writing that can run out of room. A command with several files stages all before it commits
    /// any.
    /// </summary>
    public void Stage(byte[] content)
    {
        _content = content;
        if (_standard is null && _inPlace is null)
        {
            Guard(() =>
            {
                _staged = TemporaryName();
                using FileStream file = Create(_staged, FileOptions.None);
                KeepMode(file);
                file.Write(content);
            });
        }
    }

    /// <param name="keepsOld">Keeps what an ordinary file held, for <see cref="Undo"/>.</param>
    public void Commit(bool keepsOld = false)
    {
        _standard?.Write(_content);
        Guard(() =>
        {
            _inPlace?.Write(_content);
            if (_staged is not null && keepsOld && File.Exists(_target))
            {
                _replaced = TemporaryName();
                File.Replace(_staged, _target, _replaced, ignoreMetadataErrors: true);
            }
            else if (_staged is not null)
            {
                File.Move(_staged, _target, overwrite: true);
            }

            _staged = null;
        });
    }

    /// <summary>Takes back the commit of an ordinary file. If that fails, its old content stays beside it.</summary>
    public void Undo() => Guard(() =>
    {
        if (Interlocked.Exchange(ref _replaced, null) is { } old)
        {
            File.Move(old, _target, overwrite: true);
        }
        else
        {
            File.Delete(_target);
        }
    });

    public void Dispose()
    {
        _inPlace?.Dispose();
        foreach (string? temporary in (string?[])[_staged, _replaced])
        {
            if (File.Exists(temporary))
            {
                File.Delete(temporary);
            }
        }
    }

    private static bool IsFileFailure(Exception failure) =>
        failure is IOException or UnauthorizedAccessException or ArgumentException;

    private static bool IsDevice(string path) => Path.GetFullPath(path) is var full && (OperatingSystem.IsWindows()
        ? full.StartsWith(@"\\.\", StringComparison.Ordinal)
        : Path.GetDirectoryName(full) is "/dev" or "/dev/fd" or "/dev/pts" or "/proc/self/fd");

    private void Open(IEnumerable<string> inputs)
    {
        if (Directory.Exists(_path))
        {
            throw Failure("it is a folder", "name a file in it");
        }

        _target = RealPath.Of(_path);
        bool isDevice = IsDevice(_path) || IsDevice(_target);
        if (!isDevice && inputs.Any(LeadsToTarget))
        {
            throw Failure(
                "this command also uses it as an input or another output", "choose another name", ExitStatus.Usage);
        }

        if (isDevice || File.Exists(_path))
        {
            // Opening also refuses a read-only file, which a rename would replace regardless.
            var existing = new FileStream(_path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
            if (isDevice || !existing.CanSeek)
            {
                _inPlace = existing;
                if (existing.CanSeek)
                {
                    existing.Seek(0, SeekOrigin.End);
                }

                return;
            }

            existing.Dispose();
        }

        Create(TemporaryName(), FileOptions.DeleteOnClose).Dispose();
    }

    private bool LeadsToTarget(string path)
    {
        try
        {
            return RealPath.Of(path).Equals(_target, RealPath.Comparison);
        }
        catch (Exception failure) when (IsFileFailure(failure))
        {
            // An input that leads nowhere is reported by whoever reads it.
            return false;
        }
    }

    private string TemporaryName() =>
        Path.Combine(Path.GetDirectoryName(_target)!, $".karma-{Path.GetRandomFileName()}");

    private FileStream Create(string path, FileOptions options)
    {
        var settings = new FileStreamOptions
        {
            Mode = FileMode.CreateNew,
            Access = FileAccess.Write,
            Options = options,
            BufferSize = 0,
        };
        if (!OperatingSystem.IsWindows() && (IsExecutable || File.Exists(_target)))
        {
            const UnixFileMode Everything = (UnixFileMode)0b111_111_111;
            settings.UnixCreateMode = IsExecutable ? Everything : File.GetUnixFileMode(_target);
        }

        return new FileStream(path, settings);
    }

    // The umask has had its say in the new file's mode, and should have none in that of a file that it replaces.
    private void KeepMode(FileStream file)
    {
        if (OperatingSystem.IsWindows() || !File.Exists(_target))
        {
            return;
        }

        const int Permissions = 0b111_111_111;
        const int Readable = 0b100_100_100;
        int mode = (int)File.GetUnixFileMode(_target) & Permissions;
        mode |= IsExecutable ? (mode & Readable) >> 2 : 0;
        try
        {
            File.SetUnixFileMode(file.SafeFileHandle, (UnixFileMode)mode);
        }
        catch (Exception failure) when (IsFileFailure(failure))
        {
            // Some file systems have no modes.
        }
    }

    private void Guard(Action action)
    {
        try
        {
            action();
        }
        catch (Exception failure) when (IsFileFailure(failure))
        {
            throw failure switch
            {
                DirectoryNotFoundException => Failure("its folder does not exist", "create the folder first"),
                FileNotFoundException => Failure("no file can be made there"),
                UnauthorizedAccessException => Failure("permission denied"),
                ArgumentException => Failure("that is not a file name"),
                _ => Failure(failure.Message.Split(" : '")[0]),
            };
        }
    }

    private DiagnosticException Failure(string cause, string? help = null, int status = ExitStatus.CannotWrite) =>
        new(status, _path, "cannot write this file: " + cause, help);
}
