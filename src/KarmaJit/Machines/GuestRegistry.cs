using KarmaJit.Guests;
using KarmaJit.Machines.Karambit;
using KarmaJit.Machines.Karma;
using KarmaJit.Machines.Lab;
using KarmaJit.Machines.Nabla;
using KarmaJit.Runtime;
using KarmaJit.Sources;

namespace KarmaJit.Machines;

/// <summary>The machines, and which of them a file is for.</summary>
internal static class GuestRegistry
{
    /// <summary>Karma comes first.</summary>
    public static Guest[] All =>
    [
        KarmaGuest.Instance,
        LabGuest.Instance,
        KarambitGuest.Instance,
        NablaGuest.Instance,
    ];

    public static string[] Names => Array.ConvertAll(All, guest => guest.Name);

    public static Guest Named(string name) =>
        Array.Find(All, guest => guest.Name == name)
            ?? throw new ArgumentException($"There is no machine '{name}'.", nameof(name));

    /// <exception cref="DiagnosticException">Neither the extension nor the content settles it.</exception>
    public static Guest Infer(string path, byte[] content) =>
        // A Karma program starts without so much as loading the other machines' types.
        KarmaGuest.Instance.Recognize(path, content) == Claim.Certain
            ? KarmaGuest.Instance
            : Choose(All, path, content);

    /// <summary>
    /// The one candidate with the strongest claim. If none has any, the first, whose loader will say what is wrong.
    /// </summary>
    private static Guest Choose(Guest[] candidates, string path, byte[] content)
    {
        var strongest = Claim.No;
        var claimants = new List<Guest>();
        foreach (Guest guest in candidates)
        {
            Claim claim = guest.Recognize(path, content);
            if (claim > strongest)
            {
                strongest = claim;
                claimants.Clear();
            }

            if (claim == strongest)
            {
                claimants.Add(guest);
            }
        }

        return claimants.Count == 1 || strongest == Claim.No ? claimants[0] : throw Unsettled(path, claimants);
    }

    private static DiagnosticException Unsettled(string path, List<Guest> claimants)
    {
        string help = "name it with " + string.Join(" or ", claimants.Select(guest => $"'--machine {guest.Name}'"));
        return new(ExitStatus.Usage, path, "neither the name nor the content says which machine this is for", help);
    }
}
