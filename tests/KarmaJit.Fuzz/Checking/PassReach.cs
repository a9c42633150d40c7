using KarmaJit.Translation.Passes;

namespace KarmaJit.Fuzz.Checking;

/// <summary>Counts the programs in which each pass rewrote something. Agreement says nothing of an idle pass.</summary>
internal static class PassReach
{
    /// <summary>With fewer programs, a pass that is reached often enough could miss its share by chance.</summary>
    public const int LongRun = 5_000;

    /// <summary>A pass has to rewrite at least one program in this many.</summary>
    public const int LeastShare = 200;

    public static void Count(IEnumerable<string> rewriters, Tally tally)
    {
        foreach (string pass in Optimizer.Optional)
        {
            tally.Add(RowOf(pass), rewriters.Contains(pass) ? 1 : 0);
        }
    }

    public static IEnumerable<string> HardlyReached(Tally tally) => Optimizer.Optional
        .Where(pass => tally.Counts.GetValueOrDefault(RowOf(pass)) * LeastShare < tally.Programs);

    private static string RowOf(string pass) => $"rewritten by {pass}";
}
