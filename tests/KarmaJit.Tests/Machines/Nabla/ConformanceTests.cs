using System.Text;
using KarmaJit.Guests;
using KarmaJit.Machines;
using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Machines.Nabla;

public sealed class ConformanceTests
{
    public static TheoryData<string> Files =>
        [.. Solace.RecordedCases.SelectMany(name => new[] { name + ".asm", name + ".bin" })];

    [Theory]
    [MemberData(nameof(Files))]
    public void A_recorded_case_gives_its_recorded_result(string file)
    {
        string path = Solace.Recorded(file);
        string input = Path.ChangeExtension(path, ".in");
        NablaRun run = NablaRun.Of(
            ProgramLoader.Load(path, new LoadOptions()),
            input: File.Exists(input) ? File.ReadAllText(input, Encoding.Latin1) : "");
        Assert.Equal(0, run.Status);
        Assert.Equal(
            File.ReadAllText(Path.ChangeExtension(path, ".out"), Encoding.Latin1),
            file.StartsWith("reg_", StringComparison.Ordinal) ? run.Error : run.Output);
    }

    [Theory]
    [InlineData("hello.asm", "Hello, Nabla VM")]
    [InlineData("primes.asm", "2 3 5 7 11 13 17 19 23 29")]
    public void A_sample_prints_what_it_promises(string file, string lines) => Assert.Equal(
        lines,
        string.Join(' ', NablaRun.Of(File.ReadAllText(Checkout.PathOf("samples", "nabla", file))).Output
            .Split('\n', StringSplitOptions.TrimEntries)).TrimEnd());
}
