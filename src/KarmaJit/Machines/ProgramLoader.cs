using KarmaJit.Guests;
using KarmaJit.Sources;

namespace KarmaJit.Machines;

/// <summary>Reads a source or an image for any machine. Every refusal is a <see cref="DiagnosticException"/>.</summary>
internal static class ProgramLoader
{
    /// <summary>Reads a file. An image gets the symbols that lie beside it.</summary>
    public static LoadedProgram Load(string path, LoadOptions options)
    {
        byte[] content = InputFile.Read(path);
        LoadedProgram program = Load(path, content, options);
        return program.Map is null && SymbolFile.Beside(path) is { } symbols
            ? WithOrigins(SymbolFile.Attach(program, path, content, symbols), options)
            : program;
    }

    public static LoadedProgram Load(string path, Stream stream, LoadOptions options) =>
        Load(path, InputFile.Read(stream, path), options);

    public static LoadedProgram Load(string path, byte[] content, LoadOptions options)
    {
        Guest guest = options.Machine is { } name ? GuestRegistry.Named(name) : GuestRegistry.Infer(path, content);
        return WithOrigins(guest.Load(path, content, options), options);
    }

    private static LoadedProgram WithOrigins(LoadedProgram program, LoadOptions options)
    {
        if (options.IgnoresOrigins && program.Map is { } map)
        {
            map.Origins = null;
        }

        return program;
    }
}
