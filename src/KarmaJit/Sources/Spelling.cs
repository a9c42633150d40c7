namespace KarmaJit.Sources;

/// <summary>Finds what a misspelt word was meant to be.</summary>
internal static class Spelling
{
    // Longer words are not typed by hand, and comparing them takes quadratic time.
    private const int MaxLength = 64;

    /// <summary>"did you mean 'x'?", or null if no candidate is close.</summary>
    public static string? Suggest(string word, IEnumerable<string> candidates) =>
        Nearest(word, candidates) is { } nearest ? $"did you mean '{nearest}'?" : null;

    /// <summary>
    /// The first of the candidates that are fewest edits away, case aside, if a third of the word's letters or fewer
    /// need change.
    /// </summary>
    public static string? Nearest(string word, IEnumerable<string> candidates)
    {
        string? nearest = null;
        int allowed = word.Length > MaxLength ? -1 : Math.Max(1, word.Length / 3);
        foreach (string candidate in candidates)
        {
            if (Math.Abs(candidate.Length - word.Length) <= allowed
                && Distance(word, candidate, allowed) is int distance
                && distance <= allowed)
            {
                nearest = candidate;
                allowed = distance - 1;
            }
        }

        return nearest;
    }

    /// <summary>
    /// The insertions, deletions, replacements and swaps of neighbours between two words; exact only up to a limit.
    /// </summary>
    private static int Distance(ReadOnlySpan<char> a, ReadOnlySpan<char> b, int limit)
    {
        Span<int> before = stackalloc int[b.Length + 1];
        Span<int> previous = stackalloc int[b.Length + 1];
        Span<int> row = stackalloc int[b.Length + 1];
        for (int j = 0; j <= b.Length; j++)
        {
            row[j] = j;
        }

        for (int i = 1; i <= a.Length; i++)
        {
            previous.CopyTo(before);
            row.CopyTo(previous);
            int least = row[0] = i;
            for (int j = 1; j <= b.Length; j++)
            {
                row[j] = Math.Min(
                    previous[j - 1] + (Same(a[i - 1], b[j - 1]) ? 0 : 1), Math.Min(previous[j], row[j - 1]) + 1);
                if (i > 1 && j > 1 && Same(a[i - 1], b[j - 2]) && Same(a[i - 2], b[j - 1]))
                {
                    row[j] = Math.Min(row[j], before[j - 2] + 1);
                }

                least = Math.Min(least, row[j]);
            }

            if (least > limit)
            {
                return least;
            }
        }

        return row[b.Length];
    }

    private static bool Same(char a, char b) => char.ToLowerInvariant(a) == char.ToLowerInvariant(b);
}
