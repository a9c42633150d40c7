using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using KarmaJit.Runtime.IO;
using KarmaJit.Runtime.Settings;

namespace KarmaJit.Runtime.Execution;

// What the interpreter counts for the compiler.
internal abstract unsafe partial class Machine
{
    private uint _heatMask;

    /// <summary>For each jump target, hashed, the arrivals left before the interpreter hands over to the dispatcher.</summary>
    public int[] Heat { get; private set; } = [];

    public ref int HeatAt(uint address) => ref Heat[address & _heatMask];

    /// <summary>Counts an arrival at a jump's target, and says whether the interpreter should hand over.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected bool IsHot(uint target) => --Heat[target & _heatMask] < 0;

    private void AllocateHeat()
    {
        _heatMask = System.Numerics.BitOperations.RoundUpToPowerOf2(Layout.CodeSize + 256) - 1;
        Heat = new int[_heatMask + 1];
    }
}
