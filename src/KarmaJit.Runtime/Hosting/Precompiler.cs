using System.Runtime.CompilerServices;
using KarmaJit.Runtime.Execution;

namespace KarmaJit.Runtime.Hosting;

/// <summary>
/// Has RyuJIT compile a compiled program's regions on another thread, while the interpreter carries on.
/// </summary>
internal sealed class Precompiler
{
    private readonly List<Region> _waiting = [];
    private readonly List<Region> _ready = [];
    private bool _isWorking;

    /// <summary>
    /// Has a region compiled on another thread and waits, if RyuJIT, which recurses, might overflow this one's stack.
    /// </summary>
    public static void SpareShortStack(Region region)
    {
        if (!RuntimeHelpers.TryEnsureSufficientExecutionStack())
        {
            var thread = new Thread(() => TryPrepare(region)) { IsBackground = true };
            thread.Start();
            thread.Join();
        }
    }

    /// <summary>Puts a region first in line.</summary>
    public void Add(Region region)
    {
        lock (_waiting)
        {
            _waiting.Add(region);
            if (!_isWorking)
            {
                _isWorking = true;
                new Thread(Work) { IsBackground = true }.Start();
            }
        }
    }

    /// <summary>Takes back a region that the guest can wait for no longer.</summary>
    public void Remove(Region region)
    {
        lock (_waiting)
        {
            _waiting.Remove(region);
        }
    }

    public Region? Collect()
    {
        lock (_waiting)
        {
            return Take(_ready, _ready.Count - 1);
        }
    }

    private static Region? Take(List<Region> regions, int index)
    {
        if (index < 0)
        {
            return null;
        }

        Region region = regions[index];
        regions.RemoveAt(index);
        return region;
    }

    private void Work()
    {
        while (Next() is { } region)
        {
            if (TryPrepare(region))
            {
                lock (_waiting)
                {
                    _ready.Add(region);
                }
            }
        }
    }

    private Region? Next()
    {
        lock (_waiting)
        {
            _isWorking = _waiting.Count > 0;
            return Take(_waiting, _waiting.Count - 1);
        }
    }

    /// <summary>Returns false if RyuJIT rejects the method, whose code is then left to the interpreter.</summary>
    private static bool TryPrepare(Region region)
    {
        try
        {
            RuntimeHelpers.PrepareMethod(region.Code.Method.MethodHandle);
            return true;
        }
        catch (InvalidProgramException)
        {
            return false;
        }
    }
}
