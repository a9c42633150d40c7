using KarmaJit.Guests;
using KarmaJit.Runtime;
using KarmaJit.Runtime.Machines.Karma;
using KarmaJit.Sources;

namespace KarmaJit.Machines.Karma.Calling;

/// <summary>Finds what a host asks for in a program. A refusal is a <see cref="DiagnosticException"/>.</summary>
/// <param name="program">A Karma program.</param>
/// <param name="read">The cell at an address, as it is now.</param>
internal sealed class FunctionFinder(LoadedProgram program, Func<uint, uint> read)
{
    private readonly KarmaImage _image = (KarmaImage)program.Image;

    private Dictionary<string, uint> Labels =>
        field ??= (program.Map?.Labels ?? []).ToDictionary(label => label.Name, label => label.Address);

    /// <summary>Why a host cannot call into a program, or null if it can.</summary>
    public static string? ObjectionTo(LoadedProgram program) => program.Image is KarmaImage
        ? null
        : $"only Karma programs have functions that a host can call, and this is a {program.Guest.Name} program";

    /// <summary>A finder for a program that has not run yet.</summary>
    public static FunctionFinder InImage(LoadedProgram program) =>
        new(program, address => ((KarmaImage)program.Image).Words.ElementAtOrDefault((int)address));

    public static DiagnosticException Refusal(string message, string? help = null) =>
        new(ExitStatus.Usage, DiagnosticException.Command, message, help);

    public uint AddressOf(string label) => Labels.TryGetValue(label, out uint address) ? address
        : program.Map is null ? throw Refusal(
            $"there is no label {Characters.Quote(label)}, since an image keeps none",
            "load the source, or give the address, which 'karma disasm' shows")
        : throw Refusal($"the program has no label {Characters.Quote(label)}", Spelling.Suggest(label, Labels.Keys));

    /// <summary>The address of the function at a label or, if that is null, at an address.</summary>
    public uint Find(string? label, long address, Signature signature)
    {
        address = label is null ? address : AddressOf(label);
        if (address is < 0 or >= KarmaImage.MemoryWords)
        {
            throw Refusal($"the address {address} is outside memory", CodeExtent());
        }

        uint function = (uint)address;
        string name = label is null ? $"the address {_image.FormatAddress(function)}" : Characters.Quote(label);

        // The guest or its host may well have put code in free memory.
        if (function >= _image.CodeSize && (function < _image.Words.Length || read(function) == 0))
        {
            string content = function < _image.Words.Length ? "data" : "empty memory";
            throw Refusal($"{name} is {content}, not a function", CodeExtent());
        }

        int needed = new ArgumentCounter(_image, read).LeastWordsOf(function);
        return needed <= signature.Words ? function : throw Refusal(
            $"{name} takes {needed} {(needed == 1 ? "word" : "words")} of arguments, "
            + $"but the signature gives it {signature.Words}",
            "a uint or an int is one word, and a double is two");
    }

    private string CodeExtent() => _image.CodeSize == 0
        ? "the program has no code"
        : $"the code is at {_image.FormatAddress(0)} to {_image.FormatAddress(_image.CodeSize - 1)}";
}
