using KarmaJit.Sources;

namespace KarmaJit.Fuzz.Checking;

/// <summary>
/// Makes a failing case smaller by delta debugging: it drops options, and ever shorter runs of lines, while the case
/// still fails. That needs no knowledge of the machine and, unlike shrinking by random search, never has to hit a rare
/// fault twice.
/// </summary>
internal static class Shrinker
{
    /// <param name="failure">The case as it was found.</param>
    /// <param name="progress">Told of that case, and then of each smaller one.</param>
    /// <param name="check">What is wrong with a case, or null; by default <see cref="Checker"/>.</param>
    public static Failure Shrink(
        Failure failure, Action<Failure>? progress = null, Func<FuzzCase, string?>? check = null)
    {
        check ??= candidate => Checker.Check(candidate, new Tally());
        progress?.Invoke(failure);
        Failure before;
        do
        {
            before = failure;
            Array.ForEach(FuzzCase.Simplifications, simplify => Try(simplify(failure.Case)));
            for (int length = Lines().Length / 2; length > 0; length = length > 6 ? length / 2 : length - 1)
            {
                for (int start = Lines().Length - length; start >= 0;)
                {
                    Replace(start, length, []);
                    start = Math.Min(start - Math.Max(length / 4, 1), Lines().Length - length);
                }
            }

            for (int line = 0; failure.Case.Generator.Filler is { } filler && line < Lines().Length; line++)
            {
                if (Lines()[line] != filler)
                {
                    Replace(line, 1, [filler]);
                }
            }
        }
        while (!ReferenceEquals(failure, before));
        return failure;

        string[] Lines() => failure.Case.Program.Lines;

        void Replace(int start, int length, string[] lines)
        {
            string[] changed = [.. Lines()[..start], .. lines, .. Lines()[(start + length)..]];
            Try(failure.Case with { Program = failure.Case.Program with { Lines = changed } });
        }

        void Try(FuzzCase candidate)
        {
            try
            {
                if (candidate != failure.Case && check(candidate) is { } disagreement)
                {
                    failure = new Failure(candidate, disagreement);
                    progress?.Invoke(failure);
                }
            }
            catch (DiagnosticException)
            {
                // What is left does not assemble.
            }
        }
    }
}
