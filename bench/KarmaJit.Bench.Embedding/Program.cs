using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using KarmaJit.Bench.Embedding;
using Perfolizer.Horology;

// In this process, since a project that BenchmarkDotNet generates would have to build the compiler once more. The
// warm-up is fixed, because the runtime's first tier is steady enough to pass for the last.
Job job = Job.Default.WithToolchain(InProcessEmitToolchain.Instance)
    .WithWarmupCount(20).WithIterationCount(15).WithIterationTime(TimeInterval.FromMilliseconds(200)).AsDefault();
var summaries = BenchmarkSwitcher.FromAssembly(typeof(Boundary).Assembly).Run(args, DefaultConfig.Instance.AddJob(job));
return summaries.Any(summary => summary.HasCriticalValidationErrors || summary.Reports.Any(report => !report.Success))
    ? 1
    : 0;
