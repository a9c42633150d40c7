// Runs the conformance cases in one process, for .ci/platforms. An emulated platform has no test runner, and takes
// seconds to start each process.
using System.Globalization;
using System.Text;
using KarmaJit;

if (args is not [string cases])
{
    Console.Error.WriteLine("usage: KarmaJit.Conformance tests/conformance");
    return 2;
}

(int runs, int failures) = (0, 0);
foreach (string folder in (string[])["early", "classic", "framed", "karambit", "nabla"])
{
    ReadOptions options = folder is "karambit" or "nabla" ? new() { Machine = folder } : new() { Dialect = folder };
    foreach (string path in Directory.GetFiles(Path.Combine(cases, folder)).Where(IsProgram).Order())
    {
        KarmaProgram program = KarmaProgram.LoadFile(path, options);
        foreach (Engine engine in (Engine[])[Engine.Interpreter, Engine.Jit])
        {
            runs++;
            if (!GivesWhatWasRecorded(program, engine, path))
            {
                failures++;
                Console.WriteLine($"FAILED: {path} on {engine}");
            }
        }
    }
}

Console.WriteLine($"{runs} conformance runs, {failures} failures");
return runs > 0 && failures == 0 ? 0 : 1;

static bool IsProgram(string path) => Path.GetExtension(path) is ".krm" or ".a" or ".asm" or ".tb" or ".bin";

static bool GivesWhatWasRecorded(KarmaProgram program, Engine engine, string path)
{
    var output = new MemoryStream();
    var input = new MemoryStream(Recorded(".in"));
    RunResult result = program.Run(input, output, new RunOptions { Engine = engine, NoSleep = true });

    // Some of Nabla's cases record the final registers.
    byte[] seen = Path.GetFileName(path).StartsWith("reg_", StringComparison.Ordinal)
        ? Encoding.ASCII.GetBytes(string.Concat(result.Registers.Select((value, i) => $"r{i}=0x{value:x16}\n")))
        : output.ToArray();
    string status = result.Outcome == RunOutcome.Fault ? "fault" : result.Status.ToString(CultureInfo.InvariantCulture);
    string expected = Encoding.ASCII.GetString(Recorded(".exit")).Trim();
    return seen.SequenceEqual(Recorded(".out")) && status == (expected.Length == 0 ? "0" : expected);

    byte[] Recorded(string extension) =>
        Path.ChangeExtension(path, extension) is var file && File.Exists(file) ? File.ReadAllBytes(file) : [];
}
