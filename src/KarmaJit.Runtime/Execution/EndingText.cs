using System.Globalization;
using System.Text;
using KarmaJit.Runtime.Programs;

namespace KarmaJit.Runtime.Execution;

/// <summary>What the user is told when a run ends. The command and compiled programs share it.</summary>
internal static class EndingText
{
    /// <summary>Whether <see cref="Of"/> has anything to say.</summary>
    public static bool IsNeeded(Machine machine) => machine.Settings.PrintRegisters
        || machine.Ending is not { Kind: EndingKind.Exited or EndingKind.OutputClosed };

    public static string Of(Machine machine, SourceMap? map)
    {
        var text = new StringBuilder();
        if (machine.Ending is { Kind: not (EndingKind.Exited or EndingKind.OutputClosed) } ending)
        {
            string what = ending.Kind == EndingKind.Fault ? "fault" : "stopped";
            text.Append($"karma: {what} at {Place(machine.Image, map, ending.Address)}: " + ending.Cause + "\n");
            if (ending.Kind == EndingKind.Fault)
            {
                AppendInstruction(text, machine, map, ending);
                BacktraceText.Append(text, [.. machine.Backtrace()], site => Place(machine.Image, map, site));
            }

            text.Append(ending.Help is null ? "" : $"help: {ending.Help}\n");
        }

        for (int i = 0; machine.Settings.PrintRegisters && i < machine.RegisterCount; i++)
        {
            string digits = machine.GetRegister(i)
                .ToString("x" + (2 * machine.RegisterBytes), CultureInfo.InvariantCulture);
            text.Append(CultureInfo.InvariantCulture, $"r{i}=0x{digits}\n");
        }

        return text.ToString();
    }

    /// <summary>An address, with its function and line where the source is at hand.</summary>
    public static string Place(GuestImage image, SourceMap? map, uint address) =>
        image.FormatAddress(address) + (map?.Describe(address) is { } source ? $" ({source})" : "");

    /// <summary>The same with the nearest label, which says more to someone who follows the instructions.</summary>
    public static string ClosePlace(GuestImage image, SourceMap? map, uint address) =>
        image.FormatAddress(address) + (map?.DescribeClosely(address) is { } source ? $" ({source})" : "");

    private static void AppendInstruction(StringBuilder text, Machine machine, SourceMap? map, Ending fault)
    {
        if (!fault.RanOffTheEnd)
        {
            if (machine.NamedInstructionAt(fault.Address, map) is { } instruction)
            {
                text.Append($"    {instruction,-18} {machine.OperandsAt(fault.Address)}".TrimEnd()).Append('\n');
            }
        }
        else if (map?.LineBefore(fault.Address) is { } last)
        {
            text.Append("  after the last line, at ").Append(Place(machine.Image, map, last.Address)).Append('\n');
        }
    }
}
