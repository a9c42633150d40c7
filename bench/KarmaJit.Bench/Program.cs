using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Running;
using KarmaJit.Bench;

if (args is ["in-process", .. string[] rest])
{
    // It builds the library afresh, which a small or busy machine may not finish in the usual two minutes.
    IConfig config = ManualConfig.Create(DefaultConfig.Instance).WithBuildTimeout(TimeSpan.FromMinutes(10));
    var summaries = BenchmarkSwitcher.FromAssembly(typeof(ReportCommand).Assembly).Run(rest, config);
    bool failed = summaries.Any(summary =>
        summary.HasCriticalValidationErrors || summary.Reports.Any(report => !report.Success));
    return failed ? 1 : 0;
}

return new ReportCommand { new CsmithCommand(), new CompileTinyCommand() }.Parse(args).Invoke();
