using System.CommandLine;
using System.Runtime.InteropServices;
using System.Text;
using KarmaJit.Cli.Options;
using KarmaJit.Cli.Parsing;
using KarmaJit.Cli.Shell;
using KarmaJit.Guests;
using KarmaJit.Runtime;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.Hosting;
using KarmaJit.Runtime.Settings;
using KarmaJit.Sources;
using KarmaJit.Tools.Profiling;

namespace KarmaJit.Cli.Verbs;

internal sealed class ProfileVerb : Verb
{
    // The two tables fit a terminal of the usual height, or nearly.
    private const long UsualRows = 10;

    private readonly ProgramOptions _program;
    private readonly Option<string?> _html;
    private readonly Option<long?> _top;
    private readonly Option<Engine> _engine;
    private readonly SettingsOptions _settings;

    public ProfileVerb()
        : base("profile", "Run a program, and count its instructions by function and by line.")
    {
        _program = new ProgramOptions(this);
        _html = DeclarePath("--html", "Also write a page with a flame graph and the source as a heat map.");
        _top = Declare(ValueOption.Create<long?>(
            "--top",
            "N",
            $"Show the N busiest functions and lines. [default: {UsualRows}]",
            text => Numbers.Count(text)));
        _engine = Declare(EngineOption.Create());
        _settings = new SettingsOptions(this);
    }

    public override string[] Examples =>
        ["karma profile sort.krm --html sort.html < numbers.txt", "karma profile endless.krm --timeout 2 --top 3"];

    public override int Execute(ParseResult arguments, Terminal terminal)
    {
        ProgramRequest request = _program.Read(arguments);
        RunSettings settings = _settings.Read(arguments);
        LoadedProgram program = request.Load(terminal, settings);
        using OutputFile? page = arguments.GetValue(_html) is { } path
            ? request.OpenOutput(path, program, terminal)
            : null;
        var stop = new CancellationTokenSource();
        using PosixSignalRegistration? interrupt = terminal.Console.IsStandard ? StopAtFirstInterrupt(stop) : null;
        settings = settings with { Cancellation = stop.Token };
        using var profiler = new Profiler(program, settings, arguments.GetValue(_engine), terminal.Console);
        Profile profile;
        using (terminal.Console.IsStandard ? new ProcessGuard(profiler.Machine) : null)
        {
            profile = profiler.Run();
        }

        string tables = ProfileText.Of(profile, arguments.GetValue(_top) ?? UsualRows);

        // A terminal has echoed "^C".
        string lineBreak = stop.IsCancellationRequested && terminal.IsErrorInteractive ? "\n" : "";
        profiler.Machine.Errors.Write(lineBreak + EndingText.Of(profiler.Machine, program.Map) + tables);
        bool isShown = page is null || page.TryWrite(
            Encoding.UTF8.GetBytes(ProfilePage.Of(profile, Path.GetFileName(request.Path))), profiler.Machine.Deadline);
        return isShown ? profiler.Machine.Ending!.Status : ExitStatus.Limit;
    }

    // Ctrl+C is how an endless program is profiled. A second one ends the process, should the first find it stuck.
    private static PosixSignalRegistration StopAtFirstInterrupt(CancellationTokenSource stop) =>
        PosixSignalRegistration.Create(PosixSignal.SIGINT, signal =>
        {
            signal.Cancel = !stop.IsCancellationRequested;
            stop.Cancel();
        });
}
