using System.Globalization;
using System.Runtime.CompilerServices;
using KarmaJit.Runtime.IO;

namespace KarmaJit.Runtime.Machines.Karma;

/// <summary>
/// Reads numbers and characters as a C++ stream does: a failure is no fault, but every later read gives 0.
/// </summary>
internal sealed class Scanner(GuestInput input, Action<string> note)
{
    // A double is decided by its first 768 significant digits and by whether any later one is not zero.
    private const int MaxDigits = 800;

    // Far past any exponent that matters, and far from overflow.
    private const long Saturated = 1L << 40;

    // A leading zero, the digits, and room for an exponent.
    private readonly byte[] _text = new byte[1 + MaxDigits + NumberText.MaxLength];
    private int _length;
    private bool _failed;

    // Where the number that is being read starts.
    private long _start;

    public bool HasFailed { get => _failed; set => _failed = value; }

    /// <summary>Forgets a failure.</summary>
    public void Renew() => _failed = false;

    [HotPath]
    public uint ReadByte(bool skipSpace)
    {
        if (!_failed && skipSpace)
        {
            SkipSpace();
        }

        int next = _failed ? GuestInput.End : input.Read();
        _failed = next == GuestInput.End;
        return _failed ? 0 : (uint)next;
    }

    [HotPath]
    public long ReadInteger(long min, long max)
    {
        if (!StartNumber())
        {
            return 0;
        }

        bool negative = ReadSign();
        if (!IsDigit(input.Peek()))
        {
            Fail("an integer was expected");
            return 0;
        }

        long value = negative ? -ReadDigits() : ReadDigits();
        if (value < min || value > max || input.WasInterrupted)
        {
            Fail("the integer is out of range");
            return value < min ? min : max;
        }

        return value;
    }

    [HotPath]
    public double ReadDouble()
    {
        if (!StartNumber())
        {
            return 0;
        }

        bool negative = ReadSign();
        if (!ReadMantissa(out long exponent) || !ReadExponent(ref exponent) || input.WasInterrupted)
        {
            Fail("a decimal number was expected");
            return 0;
        }

        _text[_length++] = (byte)'e';
        ReadOnlySpan<byte> power = NumberText.OfInteger(
            Math.Clamp(exponent, -99_999, 99_999), stackalloc byte[NumberText.MaxLength]);
        power.CopyTo(_text.AsSpan(_length));
        double value = double.Parse(
            _text.AsSpan(0, _length + power.Length), NumberStyles.AllowExponent, CultureInfo.InvariantCulture);
        if (double.IsInfinity(value))
        {
            Fail("the number is too large for a double");
            value = double.MaxValue;
        }

        return negative ? -value : value;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsDigit(int c) => (uint)(c - '0') <= 9;

    [HotPath]
    private bool ReadMantissa(out long exponent)
    {
        (_text[0], _length, exponent) = ((byte)'0', 1, 0);
        bool any = false;
        bool fraction = false;
        for (int c = input.Peek(); IsDigit(c) || (c == '.' && !fraction); c = input.Advance())
        {
            if (c == '.')
            {
                fraction = true;
                continue;
            }

            any = true;
            exponent -= fraction ? 1 : 0;
            if (_length > MaxDigits)
            {
                exponent++;
                _text[MaxDigits] = c == '0' ? _text[MaxDigits] : (byte)'1';
            }
            else if (c != '0' || _length > 1)
            {
                _text[_length++] = (byte)c;
            }
        }

        return any;
    }

    private bool ReadExponent(ref long exponent)
    {
        if (input.Peek() is not ('e' or 'E'))
        {
            return true;
        }

        input.Advance();
        bool negative = ReadSign();
        bool any = IsDigit(input.Peek());
        exponent += negative ? -ReadDigits() : ReadDigits();
        return any;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool StartNumber()
    {
        if (!_failed && input.Position == 0)
        {
            SkipByteOrderMark();
        }

        _failed = _failed || SkipSpace() == GuestInput.End;
        _start = input.Position;
        return !_failed;
    }

    private void SkipByteOrderMark()
    {
        _start = 0;
        if (input.Peek() is 0xfe or 0xff)
        {
            Fail("it looks like UTF-16, so save it as UTF-8");
        }
        else if (input.Peek() == 0xef && (input.Advance() != 0xbb || input.Advance() != 0xbf || input.Read() != 0xbf))
        {
            Fail("a number was expected");
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int SkipSpace()
    {
        int c = input.Peek();
        while (c is ' ' or (>= '\t' and <= '\r'))
        {
            c = input.Advance();
        }

        return c;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool ReadSign() => input.Peek() is '+' or '-' && input.Read() == '-';

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long ReadDigits()
    {
        long value = 0;
        for (int c = input.Peek(); IsDigit(c); c = input.Advance())
        {
            value = value < Saturated ? (value * 10) + (c - '0') : value;
        }

        return value;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Fail(string cause)
    {
        _failed = true;
        if (input.WasInterrupted)
        {
            // More of the number may be on its way, so the read that is repeated has to see all of it.
            input.TakeBack(_start);
        }
        else
        {
            note($"bad input after byte {input.Position}: {cause}; every later read gives 0");
        }
    }
}
