using System.Diagnostics;
using KarmaJit.Cli.Options;
using KarmaJit.Cli.Shell;
using KarmaJit.Engines.Jit;
using KarmaJit.Guests;
using KarmaJit.Runtime;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.Hosting;
using KarmaJit.Runtime.Settings;
using KarmaJit.Sources;
using KarmaJit.Tools.Debugging;
using KarmaJit.Tools.Reports;
using KarmaJit.Translation;

namespace KarmaJit.Cli.Verbs;

/// <summary>What <c>karma run</c> was asked to do, whichever parser read it.</summary>
internal sealed record RunRequest(ProgramRequest Program)
{
    public RunSettings Settings { get; init; } = new();

    public Engine Engine { get; init; }

    public TranslationOptions Translation { get; init; } = new();

    public bool PrintStatistics { get; init; }

    public bool Trace { get; init; }

    public string? ReportPath { get; init; }

    public int Execute(Terminal terminal) =>
        ReportPath is null ? Run(Load(terminal), terminal, report: null) : RunWithReport(ReportPath, terminal);

    private LoadedProgram Load(Terminal terminal) => Program.Load(terminal, Settings);

    private int RunWithReport(string path, Terminal terminal)
    {
        LoadedProgram program;
        try
        {
            program = Load(terminal);
        }
        catch (DiagnosticException refusal)
        {
            using var rejection = new OutputFile(
                path, terminal.Console, [Program.Path, .. refusal.Diagnostics.Select(each => each.Path)]);
            rejection.Write(
                RunReport.OfRejected(refusal.Status, DiagnosticText.Render(refusal.Diagnostics, colour: false)));
            throw;
        }

        using OutputFile report = Program.OpenOutput(path, program, terminal);
        return Run(program, terminal, report);
    }

    private int Run(LoadedProgram program, Terminal terminal, OutputFile? report)
    {
        long start = Stopwatch.GetTimestamp();
        var executable = new Executable(program, Settings, Trace ? Engine.Interpreter : Engine, Translation);
        using Machine machine = executable.Start(terminal.Console);
        Dispatcher dispatcher;
        using (terminal.Console.IsStandard ? new ProcessGuard(machine, ReportAbandoned) : null)
        {
            dispatcher = Trace
                ? Tracer.Run(machine, program)
                : executable.Run(machine, statistics: PrintStatistics ? new RunStatistics() : null);
        }

        if (EndingText.IsNeeded(machine))
        {
            machine.Errors.Write(EndingText.Of(machine, program.Map));
        }

        if (PrintStatistics)
        {
            machine.Errors.Write(StatisticsText.Of(executable, dispatcher, Stopwatch.GetElapsedTime(start)));
        }

        bool isReported = report is null || report.TryWrite(
            RunReport.Of(program, machine, dispatcher.Steps, Stopwatch.GetElapsedTime(start)), machine.Deadline);
        return isReported ? machine.Ending!.Status : ExitStatus.Limit;

        void ReportAbandoned(string cause)
        {
            try
            {
                report?.Write(RunReport.OfAbandoned(program, machine, cause, Stopwatch.GetElapsedTime(start)));
            }
            catch (DiagnosticException refusal)
            {
                terminal.Report(refusal.Diagnostics);
            }
            catch (IOException)
            {
                // The report was for a standard stream, which is what the run is stuck on.
            }
        }
    }
}
