using System.Text;
using KarmaJit.Runtime.Programs;
using KarmaJit.Sources;

namespace KarmaJit.Machines.Karma.Assembling;

/// <summary>Reads <c>.file</c> and <c>.loc</c>, with which a compiler names the lines of its own source.</summary>
/// <param name="firstFile">The index that the first such file gets in the map.</param>
internal sealed class OriginTable(int firstFile, DiagnosticBag diagnostics)
{
    private readonly OrderedDictionary<string, int> _files = [];
    private readonly LineList _lines = new();

    // Each file of assembly numbers its origins by itself, since each may come from another run of the compiler.
    private readonly Dictionary<int, int> _numbered = [];

    /// <summary>Reads <c>.file NUMBER ["FOLDER"] "NAME"</c>. One with no number says nothing about lines.</summary>
    /// <param name="assemblyName">The file that holds the directive, from whose folder the name counts.</param>
    public void Declare(in Statement statement, string assemblyName)
    {
        if (statement.Operands.Span is ['"', ..])
        {
            return;
        }

        // A compiler does not escape the '#' of a folder such as "C#", so the name runs on past it.
        Token digits = statement.Operands.FirstWord(out _);
        Token rest = digits.File.Line(digits.Line).Slice(digits.End);
        if (!TryNumber(digits, out int number) || TakeQuoted(ref rest) is not { } name)
        {
            diagnostics.Error(
                statement.Code,
                $"'{Syntax.File}' takes a number and a name in quotes",
                "for example, '.file 1 \"a.py\"'");
            return;
        }

        name = TakeQuoted(ref rest) is { } inFolder ? Join(name, inFolder) : name;
        if (name.Length == 0 || name.Any(char.IsControl))
        {
            diagnostics.Error(statement.Operands, "this cannot be a file's name", @"write '\\' or '/' between folders");
            _numbered.TryAdd(number, firstFile);
            return;
        }

        name = Join(assemblyName[..(assemblyName.LastIndexOf('/') + 1)], name);
        _files.TryAdd(name, firstFile + _files.Count);
        if (!_numbered.TryAdd(number, _files[name]) && _numbered[number] != _files[name])
        {
            diagnostics.Error(digits, $"file {number} has another name already");
        }
    }

    /// <summary>Reads <c>.loc FILE LINE</c>. The column and the options that may follow make no difference.</summary>
    public void Locate(in Statement statement, uint address)
    {
        Token digits = statement.Operands.FirstWord(out Token rest, ',');
        if (!TryNumber(digits, out int number) || !TryNumber(rest.FirstWord(out _, ','), out int line))
        {
            diagnostics.Error(
                statement.Code, $"'{Syntax.Location}' takes a file's number and a line", "for example, '.loc 1 12'");
        }
        else if (_numbered.TryGetValue(number, out int file))
        {
            Add(new SourceLine(address, file, line));
        }
        else
        {
            diagnostics.Error(digits, $"there is no file {number}", $"write '.file {number} \"NAME\"' above");
            _numbered[number] = firstFile;
        }
    }

    public void EndFile(uint address)
    {
        _numbered.Clear();
        if (_lines.Count > 0)
        {
            Add(_lines[_lines.Count - 1] with { Address = address, Line = 0 });
        }
    }

    public string[] AppendFilesTo(List<string> names) => [.. names, .. _files.Keys];

    /// <returns>Null if there was no <c>.loc</c>.</returns>
    public SourceLine[]? ToArray()
    {
        var lines = new SourceLine[_lines.Count];
        return _lines.CopyTo(lines, index: 0, start: 0) > 0 ? lines : null;
    }

    private static bool TryNumber(Token digits, out int number)
    {
        bool isSound = Integers.Parse(digits.Span, out bool isNegative, out ulong value) == Integers.Outcome.Sound;
        number = (int)value;
        return isSound && !isNegative && value <= int.MaxValue;
    }

    private static string Join(string folder, string name) =>
        folder.Length == 0 || name is ['/', ..] or [_, ':', '/', ..] ? name : $"{folder.TrimEnd('/')}/{name}";

    /// <summary>Takes a path in quotes. Compilers write the bytes outside ASCII as three octal digits each.</summary>
    private static string? TakeQuoted(ref Token rest)
    {
        rest = rest.Trim();
        if (rest.Span is not ['"', .. var inside])
        {
            return null;
        }

        int length = 0;
        while (length < inside.Length && inside[length] != '"')
        {
            length += inside[length] == '\\' ? 2 : 1;
        }

        if (length >= inside.Length)
        {
            return null;
        }

        rest = rest.Slice(length + 2);
        var bytes = new List<byte>();
        for (ReadOnlySpan<byte> text = Encoding.UTF8.GetBytes(inside[..length].ToArray()); !text.IsEmpty;)
        {
            (int value, int taken) = text switch
            {
                [(byte)'\\', var a, var b, var c, ..] when a - '0' is >= 0 and < 4 && IsOctal(b) && IsOctal(c) =>
                    (((a - '0') << 6) | ((b - '0') << 3) | (c - '0'), 4),
                [(byte)'\\', (byte)'\\' or (byte)'"' or (byte)'#', ..] => (text[1], 2),
                _ => (text[0], 1),
            };
            bytes.Add(value == '\\' ? (byte)'/' : (byte)value);
            text = text[taken..];
        }

        return Encoding.UTF8.GetString([.. bytes]);
    }

    private static bool IsOctal(byte digit) => digit - '0' is >= 0 and < 8;

    // Of several at one address, the last holds.
    private void Add(SourceLine line)
    {
        if (_lines.Count > 0 && _lines[_lines.Count - 1].Address == line.Address)
        {
            _lines[_lines.Count - 1] = line;
        }
        else
        {
            _lines.Add(line);
        }
    }
}
