using System.Globalization;
using KarmaJit.Engines.Aot;
using KarmaJit.Guests;
using KarmaJit.Machines;
using KarmaJit.Machines.Karma.Calling;
using KarmaJit.Runtime;
using KarmaJit.Runtime.Settings;
using KarmaJit.Sources;
using KarmaJit.Translation;

namespace KarmaJit.Build;

/// <summary>Compiles one item, and reports in the form that MSBuild takes for its own errors and warnings.</summary>
internal sealed class ItemCompiler(Request request, TextWriter log)
{
    private string Source => request["Source"]!;

    /// <returns>The exit status.</returns>
    public int Run()
    {
        try
        {
            Compile();
            return 0;
        }
        catch (DiagnosticException refusal)
        {
            Report(refusal.Diagnostics);
            return refusal.Status;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            Report([new Diagnostic(Source, "cannot write the compiled program: " + failure.Message)]);
            return ExitStatus.CannotWrite;
        }
    }

    private void Compile()
    {
        var options = new LoadOptions
        {
            Dialect = request["Dialect"],
            IncludeFolders = Array.ConvertAll(request.ListOf("IncludeFolders"), folder => folder.Replace('\\', '/')),
        };
        LoadedProgram program = ProgramLoader.Load(Source, options);
        Report(program.Warnings);

        var assembly = new MemoryStream();
        var pdb = new MemoryStream();
        PublicFace face = FaceOf(program);
        string name = Path.GetFileName(request.Stem);
        var translation = new TranslationOptions
        {
            IsPrecompiled = bool.TryParse(request["ReadyToRun"], out bool isPrecompiled) && isPrecompiled,
            Failed = failure => Report([AssemblyCompiler.WarningOf(failure, program, Source)]),
        };
        AssemblyCompiler.Compile(program, ReadSettings(), name, assembly, SymbolsIn(pdb), translation, face);

        // The list is written last, so a build that is broken off here leaves the item out of date.
        File.Delete(request.Stem + ".sources");
        File.WriteAllBytes(request.Stem + ".dll", assembly.ToArray());
        File.WriteAllText(request.Stem + ".class", face.ProgramNamespace);
        File.Delete(request.Stem + ".pdb");
        if (pdb.Length > 0)
        {
            File.WriteAllBytes(request.Stem + ".pdb", pdb.ToArray());
        }

        File.WriteAllLines(request.Stem + ".sources", program.Sources.Select(file => Path.GetFullPath(file.Path)));
    }

    private SymbolOptions? SymbolsIn(Stream pdb)
    {
        string? kind = request["DebugType"]?.ToUpperInvariant();
        return kind == "NONE" ? null : new SymbolOptions(kind == "EMBEDDED" ? null : pdb)
        {
            MapPath = new PathMap(request["PathMap"] ?? "").Apply,
        };
    }

    private PublicFace FaceOf(LoadedProgram program)
    {
        string name = (request["Namespace"] is { } space ? space + "." : "")
            + (request["Class"] ?? PublicFace.ClassNameOf(Source));
        PublicFace face = request["Exports"] is null && FunctionFinder.ObjectionTo(program) is not null
            ? PublicFace.ProgramOnly
            : PublicFace.WithClass(program, name, request["Exports"] ?? "");
        return face with { ProgramNamespace = PublicFace.Checked(name) };
    }

    private RunSettings ReadSettings() => new()
    {
        Strict = bool.TryParse(request["Strict"] ?? "false", out bool strict)
            ? strict
            : throw Refusal("Strict", "write true or false"),
        MaxStack = request["MaxStack"] is not { } text ? RunSettings.Unlimited
            : long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out long words) ? words
            : throw Refusal("MaxStack", "write a number of words, such as 4096"),
    };

    private DiagnosticException Refusal(string name, string help) =>
        FunctionFinder.Refusal($"{name} cannot be {Characters.Quote(request[name]!)}", help);

    private void Report(IEnumerable<Diagnostic> diagnostics)
    {
        foreach (Diagnostic diagnostic in diagnostics)
        {
            // What is about no file is about the item.
            bool isItem = diagnostic.Path == DiagnosticException.Command;
            string place = isItem ? request["Project"]! : Path.GetFullPath(diagnostic.Path);
            string line = diagnostic.Line > 0 ? $"({diagnostic.Line},{diagnostic.Column})" : "";
            string kind = diagnostic.IsWarning ? "warning KARMA002" : isItem ? "error KARMA003" : "error KARMA001";
            string subject = isItem ? Path.GetFileName(Source) + ": " : "";
            string help = diagnostic.Help is null ? "" : "; " + diagnostic.Help;
            log.WriteLine(Characters.Printable($"{place}{line}: {kind}: {subject}{diagnostic.Message}{help}"));
        }
    }
}
