using KarmaJit.Bench.Workloads;
using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Bench;

public sealed class ShapeTests
{
    // An interpreter takes a tenth of a second for these, so the benchmark times translating and little else.
    private const string MaxSteps = "20000000";

    [Fact]
    public void Every_shape_is_within_the_size_and_soon_ends()
    {
        using var folder = new TempFolder();
        Assert.All(Shape.All, shape =>
        {
            Assert.InRange(shape.Instructions, 1, Shape.Size);
            string source = folder.Write(shape.Name + ".krm", shape.Source);
            CommandResult result =
                Command.Run(["run", source, "--engine", "interpreter", "--max-steps", MaxSteps], Shape.Input);
            Assert.Equal((0, ""), (result.Status, result.Error));
            Assert.Matches(@"^-?\d+ -?\d+\n$", result.Output);
        });
    }
}
