using System.Runtime.CompilerServices;
using System.Text;
using KarmaJit.Runtime.IO;

namespace KarmaJit.Runtime.Machines.Karambit;

/// <summary>
/// The 40 by 20 characters that a program draws on, kept as the very bytes that RENDER writes to a pipe.
/// </summary>
internal sealed class Screen
{
    public const int Width = 40;
    public const int Height = 20;

    private const string Home = "\e[H";
    private const string EraseAll = "\e[2J";
    private const string EraseRestOfLine = "\e[K";
    private const int Stride = Width + 1;

    private readonly byte[] _frame = new byte[Home.Length + (Height * Stride)];

    public Screen()
    {
        _frame.AsSpan().Fill((byte)'\n');
        Encoding.ASCII.GetBytes(Home, _frame);
        Clear();
    }

    public void Clear()
    {
        for (int y = 0; y < Height; y++)
        {
            Row(y).Fill((byte)' ');
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Plot(uint x, uint y, byte character)
    {
        if (x < Width && y < Height)
        {
            Row((int)y)[(int)x] = character;
        }
    }

    public ReadOnlySpan<byte> PlainFrame() => Latin1Text.Encode(_frame);

    /// <summary>
    /// The frame for a terminal: nothing of what was there before shows around it, and a control character, which would
    /// shift the rest of the picture, is a blank. It sets no mode, so there is none to restore.
    /// </summary>
    public byte[] TerminalFrame(bool isFirst)
    {
        var text = new StringBuilder(isFirst ? EraseAll + Home : Home);
        for (int y = 0; y < Height; y++)
        {
            foreach (char character in Row(y))
            {
                text.Append(char.IsControl(character) ? ' ' : character);
            }

            text.Append(EraseRestOfLine + "\r\n");
        }

        return Encoding.UTF8.GetBytes(text.ToString());
    }

    private Span<byte> Row(int y) => _frame.AsSpan(Home.Length + (y * Stride), Width);
}
