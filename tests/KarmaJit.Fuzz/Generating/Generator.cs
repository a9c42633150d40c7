using KarmaJit.Fuzz.Karambit;
using KarmaJit.Fuzz.Karma;
using KarmaJit.Fuzz.Lab;
using KarmaJit.Fuzz.Nabla;

namespace KarmaJit.Fuzz.Generating;

/// <summary>Writes random programs for one machine. It is all that the harness knows of that machine.</summary>
internal abstract class Generator
{
    public static IReadOnlyList<Generator> All { get; } =
    [
        new KarmaGenerator(),
        new LabGenerator(),
        new KarambitGenerator(),
        new NablaGenerator(),
    ];

    /// <summary>What <c>--machine</c> calls the machine.</summary>
    public abstract string Machine { get; }

    /// <summary>The name under which a generated source is loaded.</summary>
    public abstract string FileName { get; }

    /// <summary>Every opcode, as the first word of <see cref="Runtime.Execution.Machine.InstructionAt"/>.</summary>
    public abstract IEnumerable<string> Mnemonics { get; }

    /// <summary>Those of <see cref="Mnemonics"/> that compiled code always leaves to the interpreter.</summary>
    public virtual IEnumerable<string> AlwaysInterpreted => [];

    /// <summary>
    /// A line that does nothing. The shrinker puts it where removing an instruction would move an address that matters.
    /// </summary>
    public virtual string? Filler => null;

    public static Generator Named(string machine) => All.Single(generator => generator.Machine == machine);

    /// <summary>Writes a program that assembles. It may fault or run for ever.</summary>
    public abstract GeneratedProgram Generate(Dice dice);
}
