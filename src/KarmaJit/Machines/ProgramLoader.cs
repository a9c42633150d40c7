using KarmaJit.Guests;
using KarmaJit.Sources;

namespace KarmaJit.Machines;

/// <summary>Reads a source or an image for any machine. Every refusal is a <see cref="DiagnosticException"/>.</summary>
internal static class ProgramLoader
{
    public static LoadedProgram Load(string path, LoadOptions options) => Load(path, InputFile.Read(path), options);

    public static LoadedProgram Load(string path, Stream stream, LoadOptions options) =>
        Load(path, InputFile.Read(stream, path), options);

    public static LoadedProgram Load(string path, byte[] content, LoadOptions options)
    {
        Guest guest = options.Machine is { } name ? GuestRegistry.Named(name) : GuestRegistry.Infer(path, content);
        return guest.Load(path, content, options);
    }
}
