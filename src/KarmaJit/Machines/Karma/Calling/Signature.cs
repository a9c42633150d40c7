namespace KarmaJit.Machines.Karma.Calling;

/// <summary>The types that a host passes to a guest's function and takes from it.</summary>
internal sealed class Signature(Type result, Type[] parameters)
{
    public const string Choices = "arguments and results are uint, int or double, and a result may be void";

    private static readonly Dictionary<string, Type> Types = new()
    {
        ["uint"] = typeof(uint),
        ["int"] = typeof(int),
        ["double"] = typeof(double),
        ["void"] = typeof(void),
    };

    public Type Result { get; } = result;

    public Type[] Parameters { get; } = parameters;

    /// <summary>The words that all the arguments take on the stack.</summary>
    public int Words => OffsetOf(Parameters.Length);

    /// <summary>The first of its types that Karma cannot pass, if there is one.</summary>
    public Type? Unsupported => Parameters.Append(Result).FirstOrDefault(type => !Types.ContainsValue(type));

    public static Type? TypeNamed(string name) => Types.GetValueOrDefault(name);

    /// <summary>The words of the arguments before one.</summary>
    public int OffsetOf(int parameter) => parameter + Parameters.Take(parameter).Count(type => type == typeof(double));
}
