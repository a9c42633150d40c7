using System.Diagnostics;

namespace KarmaJit.Translation;

/// <summary>The time that one stage of translating has taken, over all regions and threads.</summary>
internal sealed class StageTime(string name)
{
    public string Name => name;

    public TimeSpan Time { get; set; }
}

/// <summary>Adds up where the time of translating goes, for <c>--stats</c>.</summary>
internal sealed class StageTimes
{
    private readonly List<StageTime> _stages = [];

    /// <summary>In the order in which they first ran.</summary>
    public StageTime[] Stages
    {
        get
        {
            lock (_stages)
            {
                return [.. _stages];
            }
        }
    }

    public void Add(string name, TimeSpan time)
    {
        lock (_stages)
        {
            StageTime? stage = _stages.Find(known => known.Name == name);
            if (stage is null)
            {
                _stages.Add(stage = new StageTime(name));
            }

            stage.Time += time;
        }
    }
}

/// <summary>Times stages that follow each other on one thread.</summary>
internal sealed class StageClock(StageTimes? times)
{
    private long _last = Stopwatch.GetTimestamp();

    public void Lap(string stage)
    {
        long now = Stopwatch.GetTimestamp();
        times?.Add(stage, Stopwatch.GetElapsedTime(_last, now));
        _last = now;
    }
}
