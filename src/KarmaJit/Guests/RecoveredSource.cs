using System.Text;
using KarmaJit.Sources;

namespace KarmaJit.Guests;

/// <summary>
/// Gives an image the labels and lines of its disassembly, so that it can be debugged and profiled as a source is.
/// </summary>
internal static class RecoveredSource
{
    private const string Name = "disassembly";

    public static LoadedProgram Of(LoadedProgram program)
    {
        if (program.Map is not null)
        {
            return program;
        }

        using var text = new StringWriter();
        program.Guest.Disassemble(program.Image, map: null, listing: false, text);
        try
        {
            return program.Guest.Load(Name, Encoding.UTF8.GetBytes(text.ToString()), new LoadOptions()) with
            {
                Image = program.Image,
                Warnings = [],
            };
        }
        catch (DiagnosticException)
        {
            // The disassembly of a large image can pass the limits on sources. Addresses will have to do.
            return program;
        }
    }
}
