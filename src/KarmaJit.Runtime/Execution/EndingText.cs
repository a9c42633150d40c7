using System.Globalization;
using System.Text;
using KarmaJit.Runtime.Programs;

namespace KarmaJit.Runtime.Execution;

/// <summary>What the user is told when a run ends. The command and compiled programs share it, so they say the same.</summary>
internal static class EndingText
{
    private const int MaxCallsShown = 12;

    /// <summary>Whether <see cref="Of"/> has anything to say.</summary>
    public static bool IsNeeded(Machine machine) =>
        machine.Settings.PrintRegisters || machine.Ending is not { Kind: EndingKind.Exited or EndingKind.OutputClosed };

    public static string Of(Machine machine, SourceMap? map)
    {
        var text = new StringBuilder();
        switch (machine.Ending)
        {
            case { Kind: EndingKind.Fault } fault:
                text.Append(CultureInfo.InvariantCulture, $"karma: fault at {Place(machine.Image, map, fault.Address)}: {fault.Cause}\n");
                AppendInstruction(text, machine, fault.Address);
                AppendCalls(text, machine, map);
                break;
            case { Kind: not (EndingKind.Exited or EndingKind.OutputClosed) } stop:
                text.Append(CultureInfo.InvariantCulture, $"karma: stopped at {Place(machine.Image, map, stop.Address)}: {stop.Cause}\n");
                break;
        }

        for (int i = 0; machine.Settings.PrintRegisters && i < machine.RegisterCount; i++)
        {
            string digits = machine.GetRegister(i).ToString("x" + (2 * machine.RegisterBytes), CultureInfo.InvariantCulture);
            text.Append(CultureInfo.InvariantCulture, $"r{i}=0x{digits}\n");
        }

        return text.ToString();
    }

    /// <summary>An address, with its label and line where the source is at hand.</summary>
    public static string Place(GuestImage image, SourceMap? map, uint address) =>
        map?.Describe(address) is { } source ? $"{image.FormatAddress(address)} ({source})" : image.FormatAddress(address);

    private static void AppendInstruction(StringBuilder text, Machine machine, uint address)
    {
        if (machine.InstructionAt(address) is { } instruction)
        {
            text.Append($"    {instruction,-18} {machine.OperandsAt(address)}".TrimEnd()).Append('\n');
        }
    }

    private static void AppendCalls(StringBuilder text, Machine machine, SourceMap? map)
    {
        List<uint> calls = [.. machine.Backtrace()];
        for (int i = 0, shown = 0; i < calls.Count; shown++)
        {
            if (shown == MaxCallsShown)
            {
                text.Append(CultureInfo.InvariantCulture, $"  and {calls.Count - i} more calls\n");
                break;
            }

            int first = i;
            while (i < calls.Count && calls[i] == calls[first])
            {
                i++;
            }

            string repeats = i - first > 1 ? $", {i - first} times" : "";
            text.Append(CultureInfo.InvariantCulture, $"  called from {Place(machine.Image, map, calls[first])}{repeats}\n");
        }
    }
}
