using System.CommandLine;

namespace KarmaJit.Cli.Options;

internal static class EngineOption
{
    public static Option<Engine> Create() => ValueOption.Create(
        "--engine",
        "auto|interpreter|jit",
        "'auto', the default, interprets cold code and compiles what is hot; 'jit' compiles whatever it reaches.",
        text => EngineNames.TryParse(text, out Engine engine)
            ? engine
            : throw new FormatException("takes auto, interpreter or jit"));
}
