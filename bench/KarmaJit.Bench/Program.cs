using BenchmarkDotNet.Running;
using KarmaJit.Bench;

if (args is ["in-process", .. string[] rest])
{
    var summaries = BenchmarkSwitcher.FromAssembly(typeof(ReportCommand).Assembly).Run(rest);
    return summaries.Any(summary => summary.HasCriticalValidationErrors || summary.Reports.Any(report => !report.Success)) ? 1 : 0;
}

return new ReportCommand().Parse(args).Invoke();
