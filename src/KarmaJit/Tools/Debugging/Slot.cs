namespace KarmaJit.Tools.Debugging;

internal enum Storage
{
    Register,
    Cell,
    Counter,
    Flags,
}

/// <summary>A part of a machine that holds a value, which can be shown, set and watched.</summary>
/// <param name="Index">The number of the first register, or the address of the first cell.</param>
/// <param name="Count">How many registers or cells hold the value, the lowest part first.</param>
internal readonly record struct Slot(Storage Storage, uint Index = 0, int Count = 1);
