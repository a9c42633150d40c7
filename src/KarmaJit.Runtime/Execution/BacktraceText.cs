using System.Globalization;
using System.Text;

namespace KarmaJit.Runtime.Execution;

/// <summary>Lists the calls under way, with each recursion folded into one round of it.</summary>
internal static class BacktraceText
{
    private const int MaxLines = 12;

    // The most functions that call each other in a ring and are still folded. A round has to fit the lines shown.
    private const int MaxRound = 8;

    /// <param name="text">Takes the lines.</param>
    /// <param name="calls">The calls' addresses, innermost first.</param>
    /// <param name="place">Describes an address.</param>
    public static void Append(StringBuilder text, ReadOnlySpan<uint> calls, Func<uint, string> place)
    {
        for (int lines = 0; !calls.IsEmpty && lines < MaxLines;)
        {
            (int round, int times) = LongestRepetition(calls);
            string count = round == 1 && times > 1 ? $", {times} times" : "";
            foreach (uint call in calls[..round])
            {
                text.Append(CultureInfo.InvariantCulture, $"  called from {place(call)}{count}\n");
            }

            text.Append(round > 1 ? $"  (these {round} calls, {times} times)\n" : "");
            calls = calls[(round * times)..];
            lines += round;
        }

        text.Append(calls.IsEmpty ? "" : $"  and {calls.Length} more calls\n");
    }

    private static (int Round, int Times) LongestRepetition(ReadOnlySpan<uint> calls)
    {
        (int Round, int Times) best = (1, 1);
        for (int round = 1; round <= Math.Min(MaxRound, calls.Length / 2); round++)
        {
            int times = 1 + (calls.CommonPrefixLength(calls[round..]) / round);
            best = times > 1 && round * times > best.Round * best.Times ? (round, times) : best;
        }

        return best;
    }
}
