using System.Reflection;
using System.Text.RegularExpressions;
using KarmaJit.Guests;
using KarmaJit.Machines.Karma.Calling;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.Hosting;
using KarmaJit.Sources;

namespace KarmaJit.Engines.Aot;

/// <summary>What a compiled program shows to C#: <c>GuestProgram</c>, and perhaps a class of exports.</summary>
/// <param name="ClassName">That class's full name, if there is one.</param>
/// <param name="Exports">Its methods.</param>
internal sealed partial record PublicFace(string? ClassName, Export[] Exports)
{
    public const string ProgramClass = "GuestProgram";

    // A second copy of the code doubles the file and the time to compile it. A larger program that exports nothing is
    // seldom called from C#, and goes without: it is interpreted while a token may cancel it.
    private const int MaxTwinnedInstructions = 20_000;

    public static PublicFace ProgramOnly { get; } = new(null, []);

    /// <summary>The runtime's types that the class shows, nested so that two programs' do not clash.</summary>
    public static Dictionary<string, Type> NestedTypes { get; } = new()
    {
        ["GuestWords"] = typeof(Words),
        ["GuestException"] = typeof(CallException),
        ["RunOutcome"] = typeof(EndingKind),
    };

    /// <summary>Where <c>GuestProgram</c> is, if not in a namespace named after the assembly.</summary>
    public string? ProgramNamespace { get; init; }

    /// <summary>The name that a file's class has by default.</summary>
    public static string ClassNameOf(string path) => Export.PascalCase(Path.GetFileNameWithoutExtension(path));

    /// <summary>A face with a class, which has a method for each declaration.</summary>
    /// <exception cref="DiagnosticException">The program, the name or a declaration does not suit.</exception>
    public static PublicFace WithClass(LoadedProgram program, string className, string declarations)
    {
        if (FunctionFinder.ObjectionTo(program) is { } objection)
        {
            throw FunctionFinder.Refusal(objection, "leave out the exports, and call GuestProgram.Run");
        }

        Export[] exports = Export.Parse(declarations, FunctionFinder.InImage(program));
        for (int i = 0; i < exports.Length; i++)
        {
            Export export = exports[i];
            if (IsReserved(export.Method) || exports.Take(i).Any(export.ClashesWith))
            {
                throw FunctionFinder.Refusal(
                    $"cannot export {export.Method}: the class already has a member of that name",
                    "give the method another, as in 'uint other(uint) at LABEL'");
            }
        }

        return new PublicFace(Checked(className), exports);
    }

    /// <summary>A class's full name, if C# could write it.</summary>
    public static string Checked(string name) => QualifiedName().IsMatch(name) ? name : throw FunctionFinder.Refusal(
        $"{Characters.Quote(name)} cannot be a class's name", "write it as 'Maths' or 'My.Game.Maths'");

    /// <summary>Whether to compile the program a second time, so that limits and tokens can stop it.</summary>
    public bool WantsMeteredTwin(MemoryLayout layout) =>
        ClassName is not null || layout.CodeSize <= MaxTwinnedInstructions;

    private static bool IsReserved(string name) =>
        name is ProgramClass or "Finalize" || NestedTypes.ContainsKey(name)
        || typeof(ExportedClass).GetMember(name, BindingFlags.Instance | BindingFlags.Public).Length > 0;

    [GeneratedRegex(@"^[\p{L}_]\w*(\.[\p{L}_]\w*)*\z")]
    private static partial Regex QualifiedName();
}
