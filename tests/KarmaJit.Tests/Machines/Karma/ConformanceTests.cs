using System.Globalization;
using KarmaJit.Guests;
using KarmaJit.Machines.Karma;
using KarmaJit.Runtime;
using KarmaJit.Runtime.Settings;
using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Machines.Karma;

public class ConformanceTests
{
    private static readonly string _folder = Checkout.PathOf("tests", "conformance");

    public static TheoryData<string> Files =>
        [.. from source in KarmaSource.ConformanceCases()
            from path in new[] { source, Path.ChangeExtension(source, ".a") }
            select Path.GetRelativePath(_folder, path)];

    [Theory]
    [MemberData(nameof(Files))]
    public void Every_engine_gives_the_recorded_output_and_status_and_the_same_message_and_registers(string file)
    {
        string path = Path.Combine(_folder, file);
        LoadedProgram program = KarmaGuest.Instance.Load(
            path, File.ReadAllBytes(path), new LoadOptions { Dialect = KarmaSource.DialectOf(path) });
        byte[] input = File.Exists(Path.ChangeExtension(path, ".in"))
            ? File.ReadAllBytes(Path.ChangeExtension(path, ".in"))
            : [];
        string exit = File.ReadAllText(Path.ChangeExtension(path, ".exit")).Trim();

        Seen[] runs = [.. EveryEngine.Names.Select(
            engine => EveryEngine.Run(engine, program, input, new RunSettings { PrintRegisters = true }))];

        Assert.All(runs, run =>
        {
            Assert.Equal(File.ReadAllBytes(Path.ChangeExtension(path, ".out")), run.Output);
            Assert.Equal(
                exit == "fault" ? ExitStatus.Fault : int.Parse(exit, CultureInfo.InvariantCulture), run.Status);
            Assert.Equal(runs[0].Error, run.Error);
        });
    }
}
