using System.Text;

namespace KarmaJit.Runtime.Machines.Nabla;

// The file commands. One that fails answers 0, and the program goes on.
internal sealed unsafe partial class NablaMachine
{
    private FileDevice? _file;
    private bool _hasNotedRefusal;

    private enum FileCommand
    {
        Open = 0x01,
        Transfer = 0x0a,
        Seek = 0x14,
        Rewind = 0x1e,
        Tell = 0x28,
    }

    private FileDevice File => _file ??= new FileDevice();

    private static bool Answer(bool succeeded, out long data) => Answer(succeeded ? 1 : 0, out data);

    private bool RunFileInput(ulong command, ref long data) => (FileCommand)Field(command, 2) switch
    {
        FileCommand.Open => Open(FileMode.Open, ref data),
        FileCommand.Transfer => ReadFile(Field(command, 3, bytes: 4), ref data),
        FileCommand.Seek => Answer(File.TrySeek(Field(command, 3, bytes: 4)), out data),
        FileCommand.Rewind => Answer(File.TrySeek(0), out data),
        FileCommand.Tell => Answer(File.ReadPosition, out data),
        _ => Fail(Cause.UnknownCommand, command),
    };

    private bool RunFileOutput(ulong command, ReadOnlySpan<byte> bytes, ref long data) =>
        (FileCommand)Field(command, 2) switch
        {
            FileCommand.Open when Field(command, 3) is 1 => Open(FileMode.Create, ref data),
            FileCommand.Open when Field(command, 3) is 2 or 3 => Open(FileMode.Append, ref data),
            FileCommand.Open => Answer(false, out data),
            FileCommand.Transfer => WriteFile(bytes, ref data),
            _ => Fail(Cause.UnknownCommand, command),
        };

    private bool Open(FileMode mode, ref long data)
    {
        File.Close();
        uint start = (uint)(data >> 32);
        uint end = (uint)data;
        if (start >= end || end > GlobalSize)
        {
            return Answer(false, out data);
        }

        string name = Encoding.UTF8.GetString(MemoryBytes[(int)start..(int)end]);
        if (FileFolder.Resolve(Settings.FilesFolder, name, out string refusal) is { } path)
        {
            return File.MayOpen(path, mode) ? Answer(File.TryOpen(path, mode), out data) : Fail(Cause.TooManyFiles);
        }

        // Once only, and without the guest's text, so that the note is no way around the output limit.
        if (!_hasNotedRefusal)
        {
            Note($"a file was not opened at {Image.FormatAddress(_at)}: {refusal}");
            _hasNotedRefusal = true;
        }

        return Answer(false, out data);
    }

    private bool ReadFile(uint count, ref long data)
    {
        // One byte more than fits is enough to find an overflow.
        byte[] buffer = new byte[Math.Min(count, StackBytes - GlobalSize + 1)];
        int read = File.Read(buffer);
        for (int i = 0; i < read; i++)
        {
            if (!PushInput(buffer[i]))
            {
                return false;
            }
        }

        return Answer(read, out data);
    }

    private bool WriteFile(ReadOnlySpan<byte> bytes, ref long data)
    {
        if (File.State != FileState.Writing)
        {
            return Answer(false, out data);
        }

        int allowed = Output.Spend(bytes.Length);
        bool written = File.TryWrite(bytes[..allowed]);
        return AllFitted(allowed, bytes.Length) && Answer(written, out data);
    }
}
