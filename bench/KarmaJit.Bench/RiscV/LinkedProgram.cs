namespace KarmaJit.Bench.RiscV;

/// <summary>The kinds that can form an address of code, with the numbers of RISC-V's ELF ABI.</summary>
internal enum RelocationKind
{
    Absolute = 1,
    RelativeHigh = 23,
    RelativeLow = 24,
    High = 26,
    Low = 27,
    Add = 35,
}

internal readonly record struct Relocation(int Place, RelocationKind Kind, int Target);

/// <summary>A RISC-V program that kept its relocations, which tell the addresses of code from other numbers.</summary>
/// <param name="Entry">Where it starts.</param>
/// <param name="Code">Its instructions, in order and without gaps.</param>
/// <param name="Functions">The names of the function that starts at an address.</param>
/// <param name="DataStart">The address of the data's first byte.</param>
/// <param name="Data">Its initialised data, in words.</param>
/// <param name="Relocations">Those of the code and the data.</param>
internal sealed record LinkedProgram(
    int Entry, Instruction[] Code, ILookup<int, string> Functions, int DataStart, int[] Data, Relocation[] Relocations)
{
    public bool IsCode(int address) => address % 4 == 0 && address >= Code[0].Address && address <= Code[^1].Address;
}
