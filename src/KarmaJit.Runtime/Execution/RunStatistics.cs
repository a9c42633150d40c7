using System.Globalization;
using System.Text;
using KarmaJit.Runtime.Programs;

namespace KarmaJit.Runtime.Execution;

/// <summary>
/// Where a run was interpreted, and which of its guards failed. The command and compiled programs share it.
/// </summary>
internal sealed class RunStatistics
{
    /// <summary>
    /// So many steps are put down to the address at which they start. It is prime, to be in step with no loop.
    /// </summary>
    public const int StepsPerSample = 61;

    private const int PlacesShown = 5;

    private readonly Dictionary<uint, long> _interpreted = [];
    private readonly Dictionary<uint, long> _failedGuards = [];

    public void NoteInterpreted(uint address, long steps) => Add(_interpreted, address, steps);

    public void NoteFailedGuard(uint address) => Add(_failedGuards, address, 1);

    /// <param name="image">The program.</param>
    /// <param name="map">Its labels, if it has any.</param>
    /// <param name="functions">Where its functions start, in ascending order.</param>
    public string Describe(GuestImage image, SourceMap? map, uint[] functions)
    {
        Dictionary<uint, long> byFunction = [];
        foreach ((uint address, long steps) in _interpreted)
        {
            int index = Array.BinarySearch(functions, address);
            Add(byFunction, index >= 0 ? address : index == -1 ? 0 : functions[~index - 1], steps);
        }

        var text = new StringBuilder();
        Append("interpreted: ", "instructions", byFunction);
        Append("guards:      ", "failed", _failedGuards);
        return text.ToString();

        void Append(string title, string unit, Dictionary<uint, long> counts)
        {
            List<KeyValuePair<uint, long>> places = [.. counts];
            places.Sort((a, b) => a.Value == b.Value ? a.Key.CompareTo(b.Key) : b.Value.CompareTo(a.Value));
            long total = 0;
            places.ForEach(place => total += place.Value);
            text.Append(CultureInfo.InvariantCulture, $"{title} {total:N0} {unit}\n");
            foreach ((uint address, long count) in places[..Math.Min(places.Count, PlacesShown)])
            {
                string place = EndingText.Place(image, map, address);
                text.Append(CultureInfo.InvariantCulture, $"  {count,15:N0}  {place}\n");
            }
        }
    }

    private static void Add(Dictionary<uint, long> counts, uint address, long count)
    {
        if (count > 0)
        {
            counts[address] = counts.GetValueOrDefault(address) + count;
        }
    }
}
