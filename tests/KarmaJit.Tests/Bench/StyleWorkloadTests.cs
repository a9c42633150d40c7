using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Bench;

public sealed class StyleWorkloadTests
{
    [Theory]
    [InlineData("queens", 1, "724")]
    [InlineData("life", 30, "24126")]
    [InlineData("heapsort", 1, "381838")]
    [InlineData("collatz", 1, "10754062")]
    [InlineData("distance", 3, "1577")]
    [InlineData("pendulum", 100, "-0.46212")]
    [InlineData("tree", 3, "835963774")]
    [InlineData("ledger", 5, "514 78899.7")]
    [InlineData("primes", 1, "167")]
    [InlineData("histogram", 1, "37450")]
    public void A_workload_prints_what_its_twin_does_at_a_small_size(string name, int size, string expected)
    {
        string writer = Checkout.PathOf("bench", "workloads", "styles", "inputs", name + ".krm");
        string input = File.Exists(writer) ? Command.Run(["run", writer], $"{size}").Output : $"{size}";
        string source = Checkout.PathOf("bench", "workloads", "styles", name + ".krm");
        Assert.All(["auto", "jit"], engine => Assert.Equal(
            new CommandResult(0, expected + "\n", ""), Command.Run(["run", source, "--engine", engine], input)));
    }
}
