using KarmaJit.Sources;
using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Sources;

public class DiagnosticTextTests
{
    [Fact]
    public void An_error_shows_its_place_its_line_and_its_help() => Assert.Equal(
        """
        test.krm:2:7: error: 'load' takes a register and an address
            2 |     load r0 r3 1
              |          ^^^^^^^
        help: to load through a register, write 'loadr r0 r3 1'

        """,
        DiagnosticText.Render(KarmaSource.Errors("main:\n\tload r0 r3 1\nend main")));

    [Fact]
    public void Control_characters_of_the_source_never_reach_the_terminal()
    {
        string text = DiagnosticText.Render(KarmaSource.Errors("main: \e[2J\u009b\u202e r0\nend main"));

        Assert.Contains("unknown instruction '\ufffd[2J\ufffd\ufffd'", text);
        Assert.DoesNotContain(text, c => c is '\e' or '\u009b' or '\u202e');
    }

    [Fact]
    public void Colour_adds_nothing_but_colour()
    {
        IReadOnlyList<Diagnostic> errors = KarmaSource.Errors("main: jmp mian\nend main");
        string coloured = DiagnosticText.Render(errors, colour: true);

        Assert.Contains("\e[1;31merror:", coloured);
        Assert.Equal(
            DiagnosticText.Render(errors),
            string.Concat(coloured.Split('\e').Select(part => part[(part.IndexOf('m') + 1)..])));
    }

    [Fact]
    public void A_long_line_is_shown_around_the_error()
    {
        string[] lines = DiagnosticText.Render(KarmaSource.Errors($"lc{new string(' ', 5000)}r99 0\nend 0"))
            .Split('\n');

        Assert.InRange(lines[1].Length, 0, 140);
        Assert.Equal(lines[1].IndexOf("r99", StringComparison.Ordinal), lines[2].IndexOf('^'));
    }
}
