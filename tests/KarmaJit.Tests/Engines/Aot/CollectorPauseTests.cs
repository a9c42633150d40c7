using System.Runtime;
using KarmaJit.Engines.Aot;
using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Engines.Aot;

/// <summary>A pause holds for the whole process, so each test has one of its own.</summary>
public sealed class CollectorPauseTests
{
    private const int LargeAssembly = 4 << 20;

    [Theory]
    [InlineData("disposed")]
    [InlineData("collected")]
    public void Nothing_is_collected_in_a_pause_and_the_host_is_left_as_it_was(string end) =>
        OwnProcess.Run(Pause, end);

    [Fact]
    public void There_is_no_pause_where_memory_is_short() => OwnProcess.Run(PauseUnderLimit);

    private static void PauseUnderLimit(string unused)
    {
        AppContext.SetData("GCHeapHardLimit", 600UL << 20);
        GC.RefreshMemoryLimit();

        Assert.Null(CollectorPause.TryStart(LargeAssembly));
    }

    private static void Pause(string end)
    {
        GCLatencyMode before = GCSettings.LatencyMode;
        using (CollectorPause.TryStart(LargeAssembly))
        {
            int collections = GC.CollectionCount(0);
            for (int i = 0; i < 100_000; i++)
            {
                GC.KeepAlive(new byte[1000]);
            }

            Assert.Null(CollectorPause.TryStart(LargeAssembly));
            Assert.Equal((collections, GCLatencyMode.NoGCRegion), (GC.CollectionCount(0), GCSettings.LatencyMode));
            if (end == "collected")
            {
                GC.Collect();
            }
        }

        Assert.Equal(before, GCSettings.LatencyMode);
    }
}
