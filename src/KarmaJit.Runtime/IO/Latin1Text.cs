using System.Runtime.CompilerServices;
using System.Text;

namespace KarmaJit.Runtime.IO;

/// <summary>Output for machines whose characters are the first 256 code points, and come out as UTF-8.</summary>
internal static class Latin1Text
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryWrite(GuestOutput output, byte character) =>
        character < 0x80 ? output.TryWrite(character) : TryWriteWide(output, character);

    public static ReadOnlySpan<byte> Encode(ReadOnlySpan<byte> characters) =>
        Ascii.IsValid(characters) ? characters : Encoding.UTF8.GetBytes(Encoding.Latin1.GetString(characters));

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static bool TryWriteWide(GuestOutput output, byte character) =>
        output.TryWrite([(byte)(0xc0 | (character >> 6)), (byte)(0x80 | (character & 0x3f))]);
}
