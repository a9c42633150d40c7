using System.Xml.Linq;

namespace KarmaJit.Bench.Reporting;

internal sealed record ChartRow(string Name, double[] Values, bool IsSummary = false)
{
    public static ChartRow Mean(string name, IReadOnlyList<ChartRow> rows) => new(
        name,
        [.. rows[0].Values.Select((_, column) => Figures.GeometricMean(rows.Select(row => row.Values[column])))],
        IsSummary: true);
}

/// <summary>Horizontal bars of ratios, with a line at 1, as SVG.</summary>
internal static class Chart
{
    private const int Width = 760;
    private const int Left = 160;
    private const int Top = 72;
    private const int PlotWidth = 540;
    private const int Bar = 11;
    private const int Gap = 8;
    private const string Ink = "#1f2328";

    // A slow executor must not squeeze the other bars to nothing. Longer bars are cut, and keep their figure.
    private const double MaxAxis = 4;

    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";
    private static readonly string[] Colours = ["#0072b2", "#e69f00", "#999999"];

    public static string Draw(string title, string unit, string[] series, IReadOnlyList<ChartRow> rows)
    {
        double axis = Math.Clamp(Math.Ceiling(rows.Max(row => row.Values.Max()) * 2) / 2, 1.5, MaxAxis);
        int pitch = (series.Length * Bar) + Gap;
        int bottom = Top + (rows.Count * pitch) + (rows.SkipLast(1).Count(row => row.IsSummary) * 2 * Gap);
        int height = bottom + 30;
        List<XElement> shapes =
            [new(Svg + "title", title), Box(0, 0, Width, height, "#ffffff"), Text(Left, 24, title, 15, bold: true)];
        for (int i = 0; i < series.Length; i++)
        {
            int x = Left + (i * 120);
            shapes.AddRange(Box(x, 38, Bar, Bar, Colours[i]), Text(x + 16, 48, series[i], 12));
        }

        for (double tick = 0; tick <= axis; tick += 0.5)
        {
            shapes.Add(Box(X(tick), Top - Gap, 1, bottom - Top + Gap, tick == 1 ? "#57606a" : "#e1e4e8"));
            shapes.Add(Text(X(tick), bottom + 16, tick == 1 ? $"1 = {unit}" : $"{tick}", 12, "middle"));
        }

        int y = Top;
        foreach (ChartRow row in rows)
        {
            shapes.Add(Text(Left - Gap, y + (series.Length * Bar / 2) + 4, row.Name, 12, "end", row.IsSummary));
            foreach ((int i, double value) in row.Values.Index())
            {
                shapes.Add(Box(Left, y + (i * Bar), X(value) - Left, Bar - 1, Colours[i]));
                string figure = (value > axis ? "» " : "") + Figures.Ratio(value);
                shapes.Add(Text(X(value) + 4, y + (i * Bar) + 9, figure, 10, bold: row.IsSummary));
            }

            y += pitch + (row.IsSummary ? 2 * Gap : 0);
        }

        XElement chart = Element(
            "svg", ("width", Width), ("height", height), ("viewBox", $"0 0 {Width} {height}"),
            ("font-family", "sans-serif"));
        chart.Add(shapes);
        return chart + "\n";

        int X(double value) => Left + (int)Math.Round(Math.Min(value, axis) / axis * PlotWidth);
    }

    private static XElement Box(int x, int y, int width, int height, string colour) =>
        Element("rect", ("x", x), ("y", y), ("width", width), ("height", height), ("fill", colour));

    private static XElement Text(int x, int y, string text, int size, string anchor = "start", bool bold = false)
    {
        XElement element = Element(
            "text", ("x", x), ("y", y), ("font-size", size), ("text-anchor", anchor),
            ("font-weight", bold ? "bold" : "normal"), ("fill", Ink));
        element.Value = text;
        return element;
    }

    private static XElement Element(string name, params (string Name, object Value)[] attributes) =>
        new(Svg + name, attributes.Select(attribute => new XAttribute(attribute.Name, attribute.Value)));
}
