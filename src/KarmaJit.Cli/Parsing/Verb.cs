using System.CommandLine;
using KarmaJit.Cli.Shell;

namespace KarmaJit.Cli.Parsing;

/// <summary>One verb. It declares its options in its constructor, and leaves the work to the library.</summary>
internal abstract class Verb(string name, string description) : Command(name, description)
{
    /// <summary>Whole command lines for the help. The first also stands in <c>karma --help</c>.</summary>
    public abstract string[] Examples { get; }

    /// <returns>The exit status.</returns>
    /// <exception cref="Sources.DiagnosticException">
    /// The verb refuses; the caller reports it and ends with its status.
    /// </exception>
    public abstract int Execute(ParseResult arguments, Terminal terminal);

    /// <summary>Adds an option, and returns it for the field that will read it.</summary>
    public Option<T> Declare<T>(Option<T> option)
    {
        Add(option);
        return option;
    }

    public Option<bool> DeclareFlag(string name, string description) =>
        Declare(new Option<bool>(name) { Description = description, Arity = ArgumentArity.Zero });

    public Option<string?> DeclarePath(string name, string description, params string[] aliases) =>
        Declare(new Option<string?>(name, aliases) { Description = description, HelpName = "FILE" });
}
