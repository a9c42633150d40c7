using System.Security.Cryptography;
using System.Text.Json.Nodes;
using KarmaJit.Runtime;
using KarmaJit.Runtime.Execution;
using KarmaJit.Tests.Support;
using KarmaJit.Tools.Benchmarking;

namespace KarmaJit.Tests.Tools.Benchmarking;

public sealed class BenchVerbTests : IDisposable
{
    private const string Doubler = """
        main:
            syscall r0 100
            add r0 r0 0
            syscall r0 102
            syscall r0 0
        end main
        """;

    private const string Endless = "main: jmp main\nend main";

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Every_engine_reads_the_input_and_its_output_is_hashed()
    {
        CommandResult result = Bench(Doubler, "--input", _folder.Write("in.txt", "21"), "--json");
        JsonNode json = JsonNode.Parse(result.Output);
        Assert.Equal(
            (0, 4, true, "exited"), (result.Status, (int)json["steps"], (bool)json["agree"], (string)json["ending"]));
        string hash = Convert.ToHexStringLower(SHA256.HashData("42"u8));
        Assert.Equal(
            [("interpreter", hash), ("jit", hash), ("dll", hash)],
            json["engines"].AsArray().Select(run => ((string)run["engine"], (string)run["outputSha256"])));
    }

    [Fact]
    public void A_fault_is_named_and_is_no_disagreement()
    {
        CommandResult result = Bench("main: divi r0 0\nend main");
        Assert.Contains("division by zero.\nThe outputs and statuses agree.", result.Output, StringComparison.Ordinal);
        Assert.Equal(0, result.Status);
    }

    [Fact]
    public void An_endless_program_is_timed_up_to_a_step_limit() => Assert.Contains(
        "100,000 instructions; the limit of 100000 steps was reached.\nThe outputs and statuses agree.",
        Bench(Endless, "--max-steps", "1e5").Output,
        StringComparison.Ordinal);

    [Fact]
    public void Nothing_is_compared_after_a_time_limit()
    {
        CommandResult result = Bench(Endless, "--timeout", "0.01");
        Assert.Contains("Nothing was compared", result.Output, StringComparison.Ordinal);
        Assert.Equal(ExitStatus.Limit, result.Status);
    }

    [Fact]
    public void A_missing_input_file_is_refused() =>
        Assert.Equal(ExitStatus.CannotRead, Bench(Doubler, "--input", _folder.PathOf("none.txt")).Status);

    [Fact]
    public void The_table_gives_rates_and_speed_ups_and_names_the_engines_that_differ()
    {
        var result = new BenchmarkResult(600_000_000, new Ending(EndingKind.Exited, 0, 0, ""),
        [
            new("interpreter", TimeSpan.FromSeconds(2), 0, "same"),
            new("jit", TimeSpan.FromSeconds(0.1), 0, "other") { Compiling = TimeSpan.FromMilliseconds(30) },
            new("dll", TimeSpan.FromSeconds(0.125), 70, "same") { Compiling = TimeSpan.FromMilliseconds(200) },
        ]);
        Assert.Equal(
            """
            engine              time  M instr/s  speed-up    compiling
            interpreter   2,000.0 ms      300.0     1.00x
            jit             100.0 ms    6,000.0    20.00x      30.0 ms
            dll             125.0 ms    4,800.0    16.00x     200.0 ms

            600,000,000 instructions; exit status 0.
            The output or status DIFFERS from the interpreter's on: jit, dll.

            """,
            BenchmarkReport.Text(result));
    }

    private CommandResult Bench(string source, params string[] options) =>
        Command.Run(["bench", _folder.Write("program.krm", source), .. options]);
}
