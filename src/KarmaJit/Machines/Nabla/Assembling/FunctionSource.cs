using KarmaJit.Runtime.Machines.Nabla;
using KarmaJit.Sources;

namespace KarmaJit.Machines.Nabla.Assembling;

/// <summary>An instruction that waits for its label or function to be known.</summary>
internal sealed record Reference(int Index, Instruction Instruction, Token Name);

/// <summary>A function as it is being assembled.</summary>
internal sealed class FunctionSource(Token name, uint number, uint start, DiagnosticBag diagnostics)
{
    public Token Name { get; } = name;

    public uint Number { get; } = number;

    /// <summary>Each label's index in <see cref="Body"/>.</summary>
    public NameTable Labels { get; } = new("label", diagnostics);

    public List<ulong> Body { get; } = [];

    public List<Reference> References { get; } = [];

    /// <summary>The address of the next word.</summary>
    public uint Here => start + (uint)Body.Count;
}
