namespace KarmaJit.Translation.Planning;

/// <summary>A part of memory that a program is seen to use as a stack. All of it is prediction.</summary>
internal sealed class GuestStack
{
    /// <summary>Where its pointer stands when it is empty, if that is one place.</summary>
    public uint? Start { get; set; }

    public bool GrowsDown { get; set; } = true;

    /// <summary>Whether the program takes addresses in it, so that any pointer may lead there.</summary>
    public bool Escapes { get; set; }

    /// <summary>Whether it holds more than what calls put on it.</summary>
    public bool HoldsData { get; set; }
}

/// <summary>
/// A variable that is expected to point into a stack. Within a function, those of one origin are as far apart as their
/// offsets, wherever each of them is taken.
/// </summary>
internal sealed record StackBase(int Variable, GuestStack Stack, object Origin, int Offset);
