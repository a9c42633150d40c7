namespace KarmaJit;

/// <summary>What executes a program. Every engine gives the same output, status, fault and final state.</summary>
public enum Engine
{
    /// <summary>Interprets cold code and compiles what is hot.</summary>
    Auto,

    /// <summary>Interprets everything.</summary>
    Interpreter,

    /// <summary>Compiles whatever the program reaches.</summary>
    Jit,
}
