using System.Globalization;
using System.Text;
using KarmaJit.Sources;

namespace KarmaJit.Tools.Profiling;

/// <summary>A profile as two tables for a terminal: the busiest functions, and the busiest lines.</summary>
internal static class ProfileText
{
    private const int MaxSourceShown = 60;

    public static string Of(Profile profile, long rows)
    {
        var text = new StringBuilder();
        string total = profile.Steps.ToString("N0", CultureInfo.InvariantCulture);
        int width = Math.Max(total.Length, "instructions".Length);
        text.Append('\n').Append(total).Append(" instructions\n");
        Table("function", profile.Functions, function => function.Steps, function => function.Name);
        int placeWidth = profile.Lines.Take((int)Math.Min(rows, int.MaxValue))
            .Select(line => Place(line).Length).DefaultIfEmpty().Max();
        Table("line", profile.Lines, line => line.Steps, line => $"{Place(line).PadRight(placeWidth)}  {Source(line)}");
        return text.ToString();

        string Place(LineCount line) => $"{profile.Program.Map!.Files[line.File]}:{line.Line}";

        string Source(LineCount line) =>
            DiagnosticText.Shown(profile.Texts.TextOf(line.File, line.Line) ?? "").Trim() is var source
                && source.Length > MaxSourceShown
            ? source[..MaxSourceShown] + "..."
            : source;

        void Table<T>(string heading, T[] items, Func<T, long> steps, Func<T, string> name)
        {
            text.Append('\n').Append("instructions".PadLeft(width)).Append("   share  ").Append(heading).Append('\n');
            for (int i = 0; i < items.Length && i < rows; i++)
            {
                Row(steps(items[i]), name(items[i]));
            }

            if (items.Length > rows)
            {
                Row(items.Skip((int)rows).Sum(steps), $"({items.Length - rows} more)");
            }
        }

        void Row(long steps, string name) => text
            .Append(steps.ToString("N0", CultureInfo.InvariantCulture).PadLeft(width))
            .Append(CultureInfo.InvariantCulture, $"  {profile.ShareOf(steps),5:F1}%  ")
            .Append(Characters.Printable(name).TrimEnd()).Append('\n');
    }
}
