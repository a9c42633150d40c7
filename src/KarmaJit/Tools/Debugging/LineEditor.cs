using System.Buffers;

namespace KarmaJit.Tools.Debugging;

/// <summary>
/// Reads lines key by key, with the commonest keys of readline, history and completion. It draws with carriage
/// returns, spaces and backspaces alone, which every terminal knows.
/// </summary>
/// <param name="readKey">Waits for a key, and does not show it.</param>
/// <param name="width">The columns of the terminal; zero if it does not say.</param>
/// <param name="write">Sends text to the terminal.</param>
internal sealed class LineEditor(Func<ConsoleKeyInfo> readKey, Func<int> width, Action<string> write)
{
    /// <summary>What <see cref="Read"/> gives for Ctrl+C, and no typed line can be.</summary>
    public const string Cancelled = "\x03";

    private const int UsualWidth = 80;

    // More would scroll the program's position off the screen.
    private const int MaxChoicesShown = 60;

    private static readonly SearchValues<char> Separators = SearchValues.Create(" []+-*=<>$");

    private readonly List<string> _history = [];
    private string _before = "";
    private string _after = "";
    private int _drawn;

    /// <param name="wordsAfter">Gives the words that may follow the start of a line.</param>
    /// <returns>Null for Ctrl+D on an empty line.</returns>
    public string? Read(string prompt, Func<string, IEnumerable<string>> wordsAfter)
    {
        List<string> lines = [.. _history, ""];
        int shown = lines.Count - 1;
        (_before, _after, _drawn) = ("", "", 0);
        while (true)
        {
            Draw(prompt);
            ConsoleKeyInfo key = readKey();
            bool isControl = key.Modifiers == ConsoleModifiers.Control;
            switch (key.Key)
            {
                case ConsoleKey.Enter:
                    write("\n");
                    return Remember(_before + _after);
                case ConsoleKey.C when isControl:
                    write("^C\n");
                    return Cancelled;
                case ConsoleKey.D when isControl && _before + _after == "":
                    return null;
                case ConsoleKey.Tab:
                    Complete(wordsAfter);
                    break;
                case ConsoleKey.UpArrow or ConsoleKey.DownArrow:
                    lines[shown] = _before + _after;
                    shown = Math.Clamp(shown + (key.Key == ConsoleKey.UpArrow ? -1 : 1), 0, lines.Count - 1);
                    (_before, _after) = (lines[shown], "");
                    break;
                default:
                    (_before, _after) = Edit(key.Key, isControl, key.KeyChar);
                    break;
            }
        }
    }

    private (string Before, string After) Edit(ConsoleKey key, bool isControl, char typed) => (key, isControl) switch
    {
        (ConsoleKey.LeftArrow, _) or (ConsoleKey.B, true) when _before != "" => (_before[..^1], _before[^1] + _after),
        (ConsoleKey.RightArrow, _) or (ConsoleKey.F, true) when _after != "" => (_before + _after[0], _after[1..]),
        (ConsoleKey.Home, _) or (ConsoleKey.A, true) => ("", _before + _after),
        (ConsoleKey.End, _) or (ConsoleKey.E, true) => (_before + _after, ""),
        (ConsoleKey.Backspace, _) when _before != "" => (_before[..^1], _after),
        (ConsoleKey.Delete, _) or (ConsoleKey.D, true) when _after != "" => (_before, _after[1..]),
        (ConsoleKey.U, true) => ("", _after),
        (ConsoleKey.K, true) => (_before, ""),
        (ConsoleKey.W, true) => (_before[..(_before.TrimEnd().LastIndexOf(' ') + 1)], _after),
        _ => (char.IsControl(typed) ? _before : _before + typed, _after),
    };

    private string Remember(string line)
    {
        if (!string.IsNullOrWhiteSpace(line) && line != _history.LastOrDefault())
        {
            _history.Add(line);
        }

        return line;
    }

    private void Complete(Func<string, IEnumerable<string>> wordsAfter)
    {
        // A hyphen is part of a command's name, and an operator after it.
        int start = _before.Contains(' ') ? _before.AsSpan().LastIndexOfAny(Separators) + 1 : 0;
        string word = _before[start..];
        string[] choices =
            [.. wordsAfter(_before[..start]).Where(each => each.StartsWith(word, StringComparison.Ordinal)).Distinct()];
        if (choices.Length == 0)
        {
            return;
        }

        int shared = choices.Min(choice => choice.AsSpan().CommonPrefixLength(choices[0]));
        _before += choices[0][word.Length..shared] + (choices.Length == 1 && start == 0 ? " " : "");
        if (choices.Length > 1 && shared == word.Length)
        {
            string more = choices.Length > MaxChoicesShown ? "  ..." : "";
            write($"\n{string.Join("  ", choices.Take(MaxChoicesShown))}{more}\n");
            _drawn = 0;
        }
    }

    // A line that wrapped could not be redrawn, so a long one scrolls sideways.
    private void Draw(string prompt)
    {
        int room = Math.Max(1, (width() is > 0 and int columns ? columns : UsualWidth) - prompt.Length - 1);
        string left = _before[Math.Max(0, _before.Length - room)..];
        string right = _after[..Math.Min(_after.Length, room - left.Length)];
        string padded = right.PadRight(Math.Max(0, _drawn - left.Length));
        write($"\r{prompt}{left}{padded}{new string('\b', padded.Length)}");
        _drawn = left.Length + right.Length;
    }
}
