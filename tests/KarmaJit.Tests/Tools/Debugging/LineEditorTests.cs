using KarmaJit.Tests.Support;
using KarmaJit.Tools.Debugging;

namespace KarmaJit.Tests.Tools.Debugging;

public class LineEditorTests
{
    private readonly Queue<ConsoleKeyInfo> _keys = [];
    private readonly List<string> _written = [];

    // In the keys, '^' holds Ctrl for the next one.
    [Theory]
    [InlineData("ac←b\n", "abc")]
    [InlineData("bc^Aa^Ed\n", "abcd")]
    [InlineData("abc←←⌫^D→→d\n", "cd")]
    [InlineData("one two ^Wsix←^K\n", "one si")]
    [InlineData("one←^U⌫←\n", "e")]
    [InlineData("a\nb\nb\n\n↑↑\n", "a")]
    [InlineData("a\nnew↑↑↓↓\n", "new")]
    [InlineData("r\t\n", "reverse-")]
    [InlineData("reverse-n\t[t\t\n", "reverse-next [total")]
    [InlineData("x\t\n", "x")]
    [InlineData("abc^C", LineEditor.Cancelled)]
    [InlineData("^D", null)]
    public void The_keys_give_this_line(string keys, string? line) => Assert.Equal(line, Type(keys));

    [Fact]
    public void Tab_lists_the_choices_that_it_cannot_settle()
    {
        Type("r\t\t\n");

        Assert.Contains("\nreverse-step  reverse-next\n", _written);
    }

    [Fact]
    public void A_long_line_scrolls_and_a_shortened_one_is_wiped()
    {
        Type("0123456789^U\n");

        Assert.Equal(["\r> 3456789", "\r>        \b\b\b\b\b\b\b", "\n"], _written[^3..]);
    }

    [UnixFact]
    public void At_a_terminal_the_debugger_has_history_and_completion_and_the_guest_reads_what_is_typed()
    {
        using var folder = new TempFolder();
        using var terminal = new PseudoTerminal();
        string program = folder.Write("a.krm", "lc r1 1\nlc r1 2\nsyscall r0 100\naddi r0 1\nsyscall r0 102\nend 0");
        string modes = terminal.Modes;
        string[] karma = [ChildProcess.DotnetHost, ChildProcess.KarmaDll, "debug", program];
        using ChildProcess debugger = terminal.Start(["sh", "-c", "TERM=xterm exec \"$@\" 2>&1", "sh", .. karma]);

        foreach ((string prompt, string keys, string answer) in new[]
        {
            ("(karma) ", "ste\t\r", "(a.krm:2)"),
            ("(karma) ", "\eOA\r", "(a.krm:3)"),
            ("(karma) ", "next 3\r", "\n"),
            ("input> ", "41\r", "42"),
        })
        {
            terminal.Await(prompt);
            terminal.Type(keys);
            terminal.Await(answer);
        }

        terminal.Await("(karma) ");
        terminal.Type("quit\r");
        Assert.Equal((0, modes), (debugger.Finish().Status, terminal.Modes));
    }

    private string Type(string keys)
    {
        for (int i = 0; i < keys.Length; i++)
        {
            _keys.Enqueue(keys[i] switch
            {
                '^' => new ConsoleKeyInfo((char)(keys[++i] - '@'), (ConsoleKey)keys[i], false, false, control: true),
                '←' => Key(ConsoleKey.LeftArrow),
                '→' => Key(ConsoleKey.RightArrow),
                '↑' => Key(ConsoleKey.UpArrow),
                '↓' => Key(ConsoleKey.DownArrow),
                '⌫' => Key(ConsoleKey.Backspace),
                '\t' => Key(ConsoleKey.Tab),
                '\n' => Key(ConsoleKey.Enter),
                char typed => Key(ConsoleKey.None, typed),
            });
        }

        var editor = new LineEditor(_keys.Dequeue, () => 10, _written.Add);
        string line = null;
        while (_keys.Count > 0)
        {
            line = editor.Read("> ", start => start == "" ? ["reverse-step", "reverse-next"] : ["total"]);
        }

        return line;

        static ConsoleKeyInfo Key(ConsoleKey key, char typed = '\0') => new(typed, key, false, false, false);
    }
}
