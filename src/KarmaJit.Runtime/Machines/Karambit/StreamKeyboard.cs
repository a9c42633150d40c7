using System.Buffers;
using System.Text;
using KarmaJit.Runtime.IO;

namespace KarmaJit.Runtime.Machines.Karambit;

/// <summary>
/// Keys from a pipe or a file: UTF-8 text whose last line ends in a newline, whether or not it was saved with one.
/// </summary>
internal sealed class StreamKeyboard(GuestInput input) : Keyboard
{
    private const int ByteOrderMark = 0xfeff;
    private const int MaxSequence = 4;

    private bool _isInsideLine;

    public override bool WasInterrupted => input.WasInterrupted;

    [HotPath]
    public override int Read()
    {
        int key = input.Read();
        if (key >= 0x80)
        {
            bool isFirst = input.Position == 1;
            key = Decode((byte)key);
            if (isFirst && key == ByteOrderMark)
            {
                return Read();
            }
        }

        if (WasInterrupted || (key == GuestInput.End && !_isInsideLine))
        {
            return End;
        }

        key = key == GuestInput.End ? '\n' : key;
        _isInsideLine = key != '\n';
        return key;
    }

    /// <summary>Reads the rest of a character. Bytes that are not UTF-8 give the replacement character.</summary>
    private int Decode(byte first)
    {
        Span<byte> bytes = stackalloc byte[MaxSequence];
        bytes[0] = first;
        int count = 1;
        Rune character;
        while (Rune.DecodeFromUtf8(bytes[..count], out character, out _) == OperationStatus.NeedMoreData
            && (input.Peek() & 0xc0) == 0x80)
        {
            bytes[count++] = (byte)input.Read();
        }

        return character.Value;
    }
}
