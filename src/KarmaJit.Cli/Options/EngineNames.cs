namespace KarmaJit.Cli.Options;

internal static class EngineNames
{
    public static bool TryParse(string name, out Engine engine)
    {
        engine = name switch
        {
            "interpreter" => Engine.Interpreter,
            "jit" => Engine.Jit,
            _ => Engine.Auto,
        };
        return engine != Engine.Auto || name == "auto";
    }
}
