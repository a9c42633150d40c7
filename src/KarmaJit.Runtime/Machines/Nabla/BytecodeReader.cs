using System.Buffers.Binary;
using KarmaJit.Runtime.Programs;

namespace KarmaJit.Runtime.Machines.Nabla;

/// <summary>The bytes that open the parts of a bytecode file.</summary>
internal static class Marker
{
    public const byte Constants = 0x5c;
    public const byte Functions = 0x60;
    public const byte FunctionStart = 0xf4;
    public const byte FunctionEnd = 0xf8;
    public const byte End = 0x64;
}

/// <summary>
/// Reads a bytecode file. It checks the file's shape; a bad instruction faults only when it is executed.
/// </summary>
internal sealed class BytecodeReader(byte[] file)
{
    private int _next;

    /// <exception cref="BadImageException">The file is malformed, or passes a limit.</exception>
    public NablaImage Read()
    {
        Constant[] constants = ReadConstants();
        Expect(Marker.Functions, "the function header");
        ulong entry = ReadNumber(8, "the function header");
        ulong[][] bodies = ReadFunctions();
        Expect(Marker.End, "a function or the end marker");
        Take(7, "the end marker");
        return entry < (ulong)bodies.Length
            ? new NablaImage(constants, bodies, (uint)entry)
            : throw new BadImageException(
                $"the entry point is function {entry}, but the file has {bodies.Length} function(s), counted from 0");
    }

    private Constant[] ReadConstants()
    {
        Expect(Marker.Constants, "the constant header");
        ulong count = ReadNumber(8, "the constant header");
        if (count > NablaMachine.StackBytes)
        {
            throw new BadImageException($"the header announces {count} constants, "
                + $"but the global stack holds only {NablaMachine.StackBytes} bytes");
        }

        var constants = new Constant[count];
        int size = 0;
        for (int i = 0; i < constants.Length; i++)
        {
            int length = _next < file.Length ? Constant.EncodedLength(file.AsSpan(_next)) : 1;
            constants[i] = length > 0
                ? Constant.Decode(Take((ulong)length, "a constant"))
                : throw Unexpected($"constant {i + 1} of {count}");
            size += constants[i].Bytes.Length;
        }

        return size <= NablaMachine.StackBytes
            ? constants
            : throw new BadImageException(
                $"the constants take {size} bytes, but the global stack holds only {NablaMachine.StackBytes}");
    }

    private ulong[][] ReadFunctions()
    {
        var bodies = new List<ulong[]>();
        ulong instructions = 0;
        while (_next < file.Length && file[_next] == Marker.FunctionStart)
        {
            _next++;
            string function = $"function {bodies.Count}";
            ulong bytes = ReadNumber(7, function);
            if (bytes % sizeof(ulong) != 0)
            {
                throw new BadImageException(
                    $"{function} is {bytes} bytes long, but every instruction takes 8",
                    "a function's length counts bytes, not instructions");
            }

            ReadOnlySpan<byte> words = Take(bytes, function);
            instructions += (bytes / sizeof(ulong)) + 1;
            if (instructions > NablaImage.MaxInstructions)
            {
                throw new BadImageException($"the program has more than {NablaImage.MaxInstructions} instructions");
            }

            ulong[] body = new ulong[words.Length / sizeof(ulong)];
            for (int i = 0; i < body.Length; i++)
            {
                body[i] = BinaryPrimitives.ReadUInt64BigEndian(words[(i * sizeof(ulong))..]);
            }

            Expect(Marker.FunctionEnd, "the end of " + function);
            Take(7, function);
            bodies.Add(body);
        }

        return [.. bodies];
    }

    private void Expect(byte marker, string part)
    {
        if (_next < file.Length && file[_next] != marker)
        {
            throw Unexpected(part);
        }

        Take(1, part);
    }

    private BadImageException Unexpected(string part) =>
        new($"byte {_next} is 0x{file[_next]:x2}, where {part} should be");

    private ulong ReadNumber(ulong bytes, string part)
    {
        ulong number = 0;
        foreach (byte next in Take(bytes, part))
        {
            number = (number << 8) | next;
        }

        return number;
    }

    private ReadOnlySpan<byte> Take(ulong bytes, string part)
    {
        if (bytes > (ulong)(file.Length - _next))
        {
            throw new BadImageException(
                $"the file is cut short: it ends after {file.Length} bytes, without all of {part}");
        }

        _next += (int)bytes;
        return file.AsSpan(_next - (int)bytes, (int)bytes);
    }
}
