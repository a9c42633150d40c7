using System.CommandLine;
using KarmaJit.Cli.Options;
using KarmaJit.Cli.Parsing;
using KarmaJit.Cli.Shell;
using KarmaJit.Engines.Aot;
using KarmaJit.Engines.Aot.Native;
using KarmaJit.Guests;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.Settings;
using KarmaJit.Sources;
using KarmaJit.Translation;

namespace KarmaJit.Cli.Verbs;

internal sealed class CompileVerb : Verb
{
    private readonly ProgramOptions _program;
    private readonly Option<string?> _output;
    private readonly Option<bool> _native;
    private readonly Option<bool> _readyToRun;
    private readonly Option<string[]> _training;
    private readonly Option<bool> _symbols;
    private readonly Option<string[]> _exports;
    private readonly Option<string?> _class;
    private readonly SettingsOptions _settings;
    private readonly PassOptions _passes;

    public CompileVerb()
        : base("compile", "Compile a program to a standalone .dll or a native executable, with any limits built in.")
    {
        _program = new ProgramOptions(this);
        _output = DeclarePath("--output", "The file to write. A .dll gets its runtimeconfig.json beside it.", "-o");
        _output.Required = true;
        _native = DeclareFlag(
            "--native", "Write one executable that needs no .NET. This takes the .NET SDK and a linker.");
        _readyToRun = DeclareFlag(
            "--ready-to-run",
            "Precompile the .dll for this platform, so that it starts at speed. This takes the .NET SDK.");
        _training = Declare(new Option<string[]>("--train")
        {
            Description = "First run the program on this input file, and shape the code by that. It may be repeated.",
            HelpName = "INPUT",
        });
        _symbols = DeclareFlag("--pdb", "Also write a portable PDB that maps the IL to the source's lines.");
        _exports = Declare(new Option<string[]>("--export")
        {
            Description = "Give the .dll a class with a method for this function, such as \"uint minus(uint, uint)\".",
            HelpName = "SIGNATURE",
        });
        _class = Declare(new Option<string?>("--class")
        {
            Description = "That class's name, with any namespace. The default is the program's: Maths for maths.krm.",
            HelpName = "NAME",
        });
        _settings = new SettingsOptions(this);
        _passes = new PassOptions(this);
    }

    public override string[] Examples =>
    [
        "karma compile hello.krm -o hello.dll",
        "karma compile sum.krm -o sum.dll --pdb --max-steps 1e6",
        "karma compile maths.krm -o maths.dll --export \"uint minus(uint, uint)\"",
        "karma compile sort.krm -o sort.dll --train typical.in --ready-to-run",
        "karma compile hello.krm --native -o hello",
    ];

    public override int Execute(ParseResult arguments, Terminal terminal)
    {
        if (arguments.GetValue(_native) && arguments.GetValue(_symbols))
        {
            throw Usage.Error("--pdb describes IL, and --native leaves none", "drop one of them");
        }

        if (arguments.GetValue(_native) && arguments.GetValue(_readyToRun))
        {
            throw Usage.Error("--ready-to-run is for a .dll, and --native leaves none", "drop one of them");
        }

        string[] exports = arguments.GetValue(_exports) ?? [];
        string? className = arguments.GetValue(_class);
        bool hasClass = exports.Length > 0 || className is not null;
        if (arguments.GetValue(_native) && hasClass)
        {
            throw Usage.Error("--export and --class are for C# to call, and --native leaves no .dll", "drop --native");
        }

        if (Array.Exists(exports, string.IsNullOrWhiteSpace))
        {
            throw Usage.Error("--export needs a signature", "for example, --export \"uint minus(uint, uint)\"");
        }

        string output = arguments.GetValue(_output)!;
        ProgramRequest request = _program.Read(arguments);
        RunSettings settings = _settings.Read(arguments);
        LoadedProgram program = request.Load(terminal, settings);
        using CompileProgress? progress = terminal.IsErrorInteractive ? new(terminal, TimeSpan.FromSeconds(1)) : null;
        TranslationOptions options = _passes.Read(arguments) with
        {
            Progress = progress is null ? null : progress.Report,
            Failed = failure => terminal.Report([AssemblyCompiler.WarningOf(failure, program, request.Path)]),
        };
        string[] inputs = arguments.GetValue(_training) ?? [];
        using var files = new OutputSet(terminal.Console, [.. request.FilesOf(program), .. inputs]);

        // What is missing is said before training, which may take long.
        Toolchain? toolchain = arguments.GetValue(_native) ? Toolchain.Find(terminal.Variable("PATH"), Purpose.Native)
            : arguments.GetValue(_readyToRun) ? Toolchain.Find(terminal.Variable("PATH"), Purpose.ReadyToRun)
            : null;
        if (inputs.Length > 0)
        {
            options =
                options with { Training = Train(new Trainer(program, settings, options), inputs, program, terminal) };
        }

        var compilation = new Compilation(program, settings, options)
        {
            ReadyToRun = arguments.GetValue(_readyToRun) ? toolchain : null,
        };
        if (arguments.GetValue(_native))
        {
            compilation.WriteExecutable(files, output, toolchain!);
        }
        else
        {
            PublicFace face = hasClass
                ? PublicFace.WithClass(
                    program,
                    className ?? PublicFace.ClassNameOf(request.Path == "-" ? output : request.Path),
                    string.Join(';', exports))
                : PublicFace.ProgramOnly;
            compilation.WriteAssembly(files, output, arguments.GetValue(_symbols), face);
        }

        return 0;
    }

    private static Training Train(Trainer trainer, string[] paths, LoadedProgram program, Terminal terminal)
    {
        byte[][] inputs = Array.ConvertAll(paths, InputFile.Read);
        foreach ((string path, byte[] input) in paths.Zip(inputs))
        {
            if (trainer.Run(input) is { Kind: not EndingKind.Exited } ending)
            {
                string place = EndingText.Place(program.Image, program.Map, ending.Address);
                string what = ending.Kind == EndingKind.Fault ? "faulted" : "was stopped";
                var warning = new Diagnostic(path, $"the training run {what} at {place}: {ending.Cause}")
                {
                    IsWarning = true,
                    Help = "what it had shown until then is used",
                };
                terminal.Report([warning]);
            }
        }

        return trainer.Lessons;
    }
}
