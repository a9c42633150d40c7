using KarmaJit.Runtime.Machines.Karma;
using KarmaJit.Runtime.Programs;
using KarmaJit.Sources;

namespace KarmaJit.Machines.Karma.Assembling;

/// <summary>An assembled program beside its lines, for the checks that look at what its instructions do.</summary>
internal sealed class Listing(KarmaImage image, SourceMap map, ProgramFiles files)
{
    public KarmaImage Image { get; } = image;

    public SourceMap Map { get; } = map;

    /// <summary>Outside the code, an unknown instruction.</summary>
    public Instruction this[uint address] =>
        address < Image.CodeSize ? Image.Dialect.Decode(Image.Words[address]) : new Instruction(Opcode.Unknown, 0);

    /// <summary>Whether the word at an address was written as an instruction, and not as a number.</summary>
    public bool IsInstruction(uint address) =>
        StatementAt(address) is { } statement && Syntax.InstructionNamed(statement.Keyword.Text) is not null;

    public Statement? StatementAt(uint address) => Map.LineAt(address) is { } line
        ? new Statement(files.Sources[line.File].Line(line.Line), Statement.SemicolonsIn(Image.Dialect))
        : null;

    /// <summary>Warns of the instruction at an address, unless it is a number that only looks like one.</summary>
    public void Warn(uint address, string message, Hint help)
    {
        if (IsInstruction(address))
        {
            files.Diagnostics.Warning(StatementAt(address)!.Value.Code, message, help);
        }
    }
}
