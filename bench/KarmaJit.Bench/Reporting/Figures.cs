using KarmaJit.Bench.Processes;

namespace KarmaJit.Bench.Reporting;

internal static class Figures
{
    public static double GeometricMean(IEnumerable<double> values) => Math.Exp(values.Average(Math.Log));

    public static string Ratio(double value) => value < 10 ? $"{value:F2}" : $"{value:F1}";

    /// <summary>The least and the greatest of the rounds' geometric means, given each row's ratios by round.</summary>
    public static string Spread(IEnumerable<double[]> rows)
    {
        double[] means =
            [.. rows.SelectMany(row => row.Index()).GroupBy(x => x.Index, x => x.Item).Select(GeometricMean)];
        return $"{Ratio(means.Min())} to {Ratio(means.Max())}";
    }

    public static string Time(double seconds) => seconds < 0.2 ? $"{seconds * 1000:F1} ms" : $"{seconds:F2} s";

    public static string Peak(Measurement measurement) =>
        measurement.PeakMegabytes is { } peak ? $"{peak:F0} MB" : "not taken";

    public static double Megabytes(string file) => new FileInfo(file).Length / (double)(1 << 20);
}
