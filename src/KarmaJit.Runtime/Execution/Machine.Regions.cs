using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using KarmaJit.Runtime.IO;
using KarmaJit.Runtime.Settings;

namespace KarmaJit.Runtime.Execution;

// What compiled code reads of a machine, and what the interpreter counts for the compiler.
internal abstract unsafe partial class Machine
{
    /// <summary>
    /// The method for each address, once <see cref="CodeMap"/> has any. Regions call each other through it.
    /// </summary>
    [SuppressMessage("Design", "CA1051", Justification = "Emitted code reads it.")]
    public RegionCode[] Entries = [];

    /// <summary>The address on the host's stack below which no region may call another.</summary>
    [SuppressMessage("Design", "CA1051", Justification = "Emitted code reads it.")]
    public nuint StackLimit;

    private uint _heatMask;

    /// <summary>Null if the interpreter keeps none.</summary>
    public virtual ExecutionProfile? Profile => null;

    /// <summary>
    /// For each jump target, hashed, the arrivals left before the interpreter hands over to the dispatcher.
    /// </summary>
    public int[] Heat { get; private set; } = [];

    public ref int HeatAt(uint address) => ref Heat[address & _heatMask];

    /// <summary>Has the interpreter hand over once jumps have led to an address so many more times.</summary>
    public void HandOverAfter(uint address, int arrivals) => HeatAt(address) = arrivals;

    /// <summary>Has the interpreter hand over whenever a jump leads to an address.</summary>
    public void HandOverAt(uint address) => HandOverAfter(address, 0);

    /// <summary>Leaves an address to the interpreter.</summary>
    public void NeverHandOverAt(uint address) => HandOverAfter(address, int.MaxValue);

    /// <summary>Whether the interpreter has stopped because the count of the machine's address ran out.</summary>
    public bool HasHandedOver() => HeatAt(Pc) < 0;

    /// <summary>Counts an arrival at a jump's target, and says whether the interpreter should hand over.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsHot(uint target) => --Heat[target & _heatMask] < 0;

    /// <summary>Counts a long run of instructions as several arrivals at its start, since it costs as much.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected void NoteStraightRun(uint start, uint length)
    {
        const int UsualLength = 8;
        if (length > 4 * UsualLength && Heat[start & _heatMask] > 0)
        {
            Heat[start & _heatMask] -= (int)(length / UsualLength);
        }
    }

    private void AllocateHeat()
    {
        _heatMask = System.Numerics.BitOperations.RoundUpToPowerOf2(Layout.CodeSize + 256) - 1;
        Heat = new int[_heatMask + 1];
    }
}
