using System.Text.RegularExpressions;
using KarmaJit.Guests;
using KarmaJit.Runtime;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.Settings;
using KarmaJit.Sources;
using KarmaJit.Translation;
using KarmaJit.Translation.Lifting;
using Mono.Cecil;
using Mono.Cecil.Cil;

namespace KarmaJit.Engines.Aot;

/// <summary>
/// Compiles a program to a standalone assembly: a copy of the runtime, renamed, given the program and cleared of what
/// it cannot need. So the fallback interpreter is written once, and the result refers only to the framework.
/// </summary>
internal static partial class AssemblyCompiler
{
    /// <summary>What <c>NAME.runtimeconfig.json</c> has to hold for <c>dotnet NAME.dll</c> to run.</summary>
    public const string RuntimeConfig = """
        {
          "runtimeOptions": {
            "tfm": "net10.0",
            "rollForward": "Major",
            "framework": { "name": "Microsoft.NETCore.App", "version": "10.0.0" },
            "configProperties": {
              "System.Diagnostics.Tracing.EventSource.IsSupported": false,
              "System.GC.Concurrent": false,
              "System.Globalization.Invariant": true,
              "System.Runtime.TieredPGO": false
            }
          }
        }

        """;

    /// <summary>The same for machine code, which tiering would only compile all over again.</summary>
    public static string PrecompiledRuntimeConfig => RuntimeConfig.Replace("TieredPGO", "TieredCompilation");

    /// <param name="program">The program.</param>
    /// <param name="settings">The limits and options to build in.</param>
    /// <param name="name">The assembly's name, which is its file's without the extension.</param>
    /// <param name="assembly">Takes the assembly.</param>
    /// <param name="symbols">Asks for a portable PDB, which is written if the program has a source.</param>
    /// <param name="options">How to translate.</param>
    /// <param name="face">What C# will call; null where only the entry point or a plain run will be used.</param>
    public static void Compile(
        LoadedProgram program,
        RunSettings settings,
        string name,
        Stream assembly,
        SymbolOptions? symbols = null,
        TranslationOptions? options = null,
        PublicFace? face = null)
    {
        options ??= new();
        options = options with { Roots = [.. options.Roots, .. face?.Exports.Select(export => export.Address) ?? []] };
        FrontEnd front = program.Guest.CreateFrontEnd(program.Image, settings);
        RunSettings counting = settings with { CountSteps = true };
        Task<List<TranslatedRegion>>? twin = !settings.IsMetered && face?.WantsMeteredTwin(front.Layout) == true
            ? Task.Run(() =>
                ProgramTranslator.Translate(program.Guest.CreateFrontEnd(program.Image, counting), true, options))
            : null;
        List<TranslatedRegion> regions = ProgramTranslator.Translate(front, settings.IsMetered, options);

        using Stream runtime = typeof(AssemblyCompiler).Assembly.GetManifestResourceStream("KarmaJit.Runtime.dll")!;
        using var resolver = new DefaultAssemblyResolver();
        using var module = ModuleDefinition.ReadModule(runtime, new ReaderParameters { AssemblyResolver = resolver });
        if (!options.IsPrecompiled)
        {
            OptimizeHotPaths(module);
        }

        Accessors.Inline(module);
        SourceLines? lines = symbols is not null && program.Map is { } map ? new(program, map, symbols) : null;
        List<RawBody> bodies = [];
        var types = new ProgramTypes(module, new Importer(module), lines, bodies);
        var contents = new ProgramData(program, settings, regions)
        {
            IsPrecompiled = options.IsPrecompiled,
            EagerInstructions = options.EagerInstructions,
        };
        MethodDefinition constructor = types.AddProgram(contents with { Functions = program.FunctionStarts(front) });
        if (twin is not null)
        {
            types.AddMeteredTwin(
                constructor.DeclaringType,
                contents with { Settings = counting, Regions = twin.GetAwaiter().GetResult() });
        }

        TypeDefinition[] roots = types.AddFace(NamespaceOf(name), face ?? PublicFace.ProgramOnly, constructor);
        Rename(module, name);
        Trimmer.Trim(module, roots);

        if (lines is not null)
        {
            OpenSsl.Require("writing a PDB");
        }

        // Cecil seeks in what it writes.
        module.Mvid = ModuleId.Placeholder;
        using var image = new MemoryStream();
        using var pdb = new MemoryStream();
        var parameters = new WriterParameters { Timestamp = 0 };
        if (lines is not null && symbols!.Destination is null)
        {
            parameters.SymbolWriterProvider = new EmbeddedSymbols();
        }
        else if (lines is not null)
        {
            parameters.SymbolWriterProvider = new PortablePdbWriterProvider();
            parameters.SymbolStream = pdb;
        }

        module.Write(image, parameters);
        byte[] written = image.ToArray();
        RawBody.PutAll(bodies, written);
        assembly.Write(ModuleId.Stamp(written));
        symbols?.Destination?.Write(pdb.ToArray());
    }

    /// <summary>What the user is told of a region that could not be translated.</summary>
    public static Diagnostic WarningOf(TranslationFailure failure, LoadedProgram program, string path)
    {
        string place = EndingText.Place(program.Image, program.Map, failure.Entry);
        return new Diagnostic(path, $"the code at {place} was not compiled: {failure.Cause}")
        {
            IsWarning = true,
            Help = "the program gives the same results, but runs slower there; please report this",
        };
    }

    /// <summary>The namespace of an assembly's <c>GuestProgram</c>: its name, made an identifier.</summary>
    public static string NamespaceOf(string name) => NotIdentifier().Replace(name, "_");

    [GeneratedRegex(@"[^\w.]|(?<=^|\.)(?=\d|\.|$)")]
    private static partial Regex NotIdentifier();

    private static void Rename(ModuleDefinition module, string name)
    {
        (module.Name, module.Assembly.Name.Name, module.Kind) = (name + ".dll", name, ModuleKind.Console);
        foreach (CustomAttribute attribute in module.Assembly.CustomAttributes.ToArray())
        {
            if (attribute.AttributeType.Name == "InternalsVisibleToAttribute"
                || attribute.AttributeType.Name.StartsWith("Assembly", StringComparison.Ordinal))
            {
                module.Assembly.CustomAttributes.Remove(attribute);
            }
        }
    }

    private static void OptimizeHotPaths(ModuleDefinition module)
    {
        foreach (MethodDefinition method in module.GetTypes().SelectMany(type => type.Methods))
        {
            if (method.CustomAttributes.Any(attribute => attribute.AttributeType.Name == nameof(HotPathAttribute)))
            {
                method.ImplAttributes |= MethodImplAttributes.AggressiveOptimization;
            }
        }
    }

    /// <summary>Cecil embeds a PDB only in a module that it knows a file's name for.</summary>
    private sealed class EmbeddedSymbols : ISymbolWriterProvider
    {
        public ISymbolWriter GetSymbolWriter(ModuleDefinition module, string fileName) =>
            new EmbeddedPortablePdbWriterProvider().GetSymbolWriter(module, module.Name);

        public ISymbolWriter GetSymbolWriter(ModuleDefinition module, Stream symbolStream) =>
            GetSymbolWriter(module, module.Name);
    }
}
