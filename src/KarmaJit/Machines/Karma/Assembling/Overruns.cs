using KarmaJit.Runtime.Machines.Karma;
using KarmaJit.Runtime.Programs;
using KarmaJit.Sources;

namespace KarmaJit.Machines.Karma.Assembling;

/// <summary>
/// Warns of a typed constant that is taken for more than it is. Constants on several lines look like an array, but a
/// type word stands between each two.
/// </summary>
internal sealed class Overruns(Listing code)
{
    // How far a pointer is followed through straight code.
    private const int Reach = 16;

    public void Check(List<Operand> operands, Segment segment)
    {
        foreach (Operand operand in operands)
        {
            if (operand.Section == segment && operand.Base is { Extent.Kind: < DatumKind.Text } label
                && operand.Field != Field.Word && operand.Field != Field.SystemCall)
            {
                Check((uint)operand.Offset, label, isAlone: operand.Text.Length == label.Name.Length);
            }
        }
    }

    private static bool IsSingle(Label label) =>
        label.Extent!.Cells == (label.Extent.Kind is DatumKind.WideIntegers or DatumKind.Doubles ? 2 : 1);

    private static int WidthOf(Instruction i) => (i.Info.Receiver & Use.Pair) != 0 ? 2 : 1;

    private void Check(uint address, Label label, bool isAlone)
    {
        Instruction i = code[address];
        long offset = (long)i.Address - label.Address;
        switch (i.Opcode)
        {
            case >= Opcode.Load and <= Opcode.Store2 when offset + WidthOf(i) > label.Extent!.Cells:
                Warn(address, label);
                break;
            case >= Opcode.Loadr and <= Opcode.Storer2 when IsSingle(label) && MayIndex(address, i.Source, label):
                Warn(address, label);
                break;
            case Opcode.La or Opcode.Lc:
                Follow(address + 1, i.Receiver, offset, label);
                break;
            case not Opcode.Push when i.Info.Format == Format.RI && isAlone && IsSingle(label):
                code.Warn(
                    address,
                    $"'{label.Name}' stands for its address here, not for its value",
                    new Hint($"'load' it into a register first, or name a number with '{Syntax.Equate}'"));
                break;
        }
    }

    /// <summary>Follows a register that points so far into a constant, for as long as that is certain.</summary>
    private void Follow(uint first, int pointer, long offset, Label label)
    {
        for (uint address = first; address < first + Reach; address++)
        {
            Instruction i = code[address];
            if (i.Opcode is Opcode.Jmp or >= Opcode.Prc)
            {
                return;
            }

            bool isStep = i.Opcode == Opcode.Addi && i.Receiver == pointer;
            offset += isStep ? (int)i.Immediate : 0;
            bool isPast = i.Opcode switch
            {
                >= Opcode.Loadr and <= Opcode.Storer2 when i.Source == pointer =>
                    IsAstray(offset + (int)i.Modifier, WidthOf(i), label),
                Opcode.Add when i.Receiver == pointer || i.Source == pointer =>
                    IsSingle(label) && MayIndex(address, i.Receiver == pointer ? i.Source : i.Receiver, label),
                _ => isStep && IsSingle(label) && IsAstray(offset, width: 1, label),
            };
            if (isPast)
            {
                Warn(address, label);
                return;
            }

            if (!isStep && (i.Written >> pointer & 1) != 0)
            {
                return;
            }
        }
    }

    // A program for the original assembler has to step over type words, or to use the memory after its last constant.
    private bool IsAstray(long offset, int width, Label label) =>
        offset + width > label.Extent!.Cells && !IsLastOfAll(label)
        && (offset < label.Extent.Cells || code.Map.LineAt((uint)(label.Address + offset)) is null);

    /// <summary>Whether a register is added as an index that nothing has scaled to step over type words.</summary>
    private bool MayIndex(uint address, int index, Label label)
    {
        for (uint near = address - Math.Min(address, Reach / 4); near <= address + 1; near++)
        {
            Instruction i = code[near];
            bool isScaled = i.Receiver == index
                && (i.Opcode is Opcode.Shli or Opcode.Muli || (i.Opcode == Opcode.Add && i.Source == index));
            if (isScaled || (near != address && i.Word == code[address].Word))
            {
                return false;
            }
        }

        return !IsLastOfAll(label);
    }

    private bool IsLastOfAll(Label label) => code.Map.Lines[^1].Address == label.Address;

    private void Warn(uint address, Label label)
    {
        string type = Syntax.Types[(int)ConstantTypes.TypeOf(label.Extent!.Kind)];
        string size = IsSingle(label) ? $"a single {type}" : $"{label.Extent.Cells} words long";
        code.Warn(
            address,
            $"this reaches past '{label.Name}', which is {size}",
            new Hint($"each constant has a type word before it; an array is '{label.Name}: {type} 5, 3, 8' "
                + $"on one line, or '{label.Name}: {Syntax.Space} 100'"));
    }
}
