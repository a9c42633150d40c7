using KarmaJit.Machines;
using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Machines;

public class GuestRegistryTests
{
    [Theory]
    [InlineData("classic/load-store.krm", "karma")]
    [InlineData("classic/load-store.a", "karma")]
    [InlineData("karambit/fib.tb", "karambit")]
    [InlineData("karambit/alu.asm", "karambit")]
    [InlineData("nabla/reg_call.asm", "nabla")]
    [InlineData("nabla/reg_call.bin", "nabla")]
    public void The_extension_or_the_content_settles_the_machine(string file, string machine)
    {
        string path = Checkout.PathOf("tests", "conformance", file);

        Assert.Equal(machine, GuestRegistry.Infer(path, File.ReadAllBytes(path)).Name);
    }

    [Fact]
    public void A_raw_image_that_two_machines_could_load_needs_the_option()
    {
        using var folder = new TempFolder();

        CommandResult result = Command.Run("run", folder.Write("raw.bin", [7, 0, 0, 0]));

        Assert.Equal(64, result.Status);
        Assert.Contains("'--machine lab' or '--machine karambit'", result.Error, StringComparison.Ordinal);
    }
}
