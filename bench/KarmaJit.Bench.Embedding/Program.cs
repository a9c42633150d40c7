using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using KarmaJit.Bench.Embedding;

// In this process, since a project that BenchmarkDotNet generates would have to build the compiler once more.
Job job = Job.Default.WithToolchain(InProcessEmitToolchain.Instance).AsDefault();
var summaries = BenchmarkSwitcher.FromAssembly(typeof(Boundary).Assembly).Run(args, DefaultConfig.Instance.AddJob(job));
return summaries.Any(summary => summary.HasCriticalValidationErrors || summary.Reports.Any(report => !report.Success))
    ? 1
    : 0;
