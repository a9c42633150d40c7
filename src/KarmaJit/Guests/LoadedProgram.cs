using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.Programs;
using KarmaJit.Sources;
using KarmaJit.Translation.Lifting;

namespace KarmaJit.Guests;

/// <summary>A program ready to run or compile.</summary>
internal sealed record LoadedProgram(Guest Guest, GuestImage Image)
{
    /// <summary>Null for a program loaded from an image that has no symbols.</summary>
    public SourceMap? Map { get; init; }

    /// <summary>The files that were assembled, which are the first of <see cref="SourceMap.Files"/>.</summary>
    public SourceFile[] Sources { get; init; } = [];

    /// <summary>Where the paths of <see cref="SourceMap.Files"/> start.</summary>
    public string Folder
    {
        get => field ?? Path.GetDirectoryName(Sources.FirstOrDefault()?.Path) ?? "";
        init;
    }

    public Diagnostic[] Warnings { get; init; } = [];

    /// <summary>Where its functions start, in ascending order, however they are called.</summary>
    public uint[] FunctionStarts(FrontEnd front) =>
    [
        .. Guest.Inspector.Functions(this).Concat(front.LikelyEntries.Where(front.StartsFunction))
            .Append(front.Entry).Distinct().Order(),
    ];
}
