using System.Runtime.CompilerServices;

namespace KarmaJit.Translation.Ir;

/// <summary>Translating a region has taken more work than its size allows.</summary>
internal sealed class OverBudgetException() : Exception("translating it takes too much work");

/// <summary>
/// The one bound on what translating a region may cost. The IR charges it whenever anything follows an edge or makes a
/// node, so a pass needs no limit of its own and cannot forget to have one. It counts work and not time, so a program
/// is translated alike on every machine.
/// </summary>
/// <param name="allowed">The units of work.</param>
/// <param name="isAbandoned">Says whether the result is no longer wanted.</param>
internal sealed class WorkBudget(long allowed, Func<bool>? isAbandoned = null)
{
    // The units between looks at the total and at whether to go on: a fraction of a millisecond.
    private const int Slice = 1 << 13;

    private int _leftInSlice = Slice;
    private long _inEarlierSlices;

    public long Spent => _inEarlierSlices + Slice - _leftInSlice;

    /// <exception cref="OverBudgetException">It is used up.</exception>
    /// <exception cref="OperationCanceledException">The translation has been abandoned.</exception>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Spend(int units = 1)
    {
        _leftInSlice -= units;
        if (_leftInSlice < 0)
        {
            StartSlice();
        }
    }

    private void StartSlice()
    {
        _inEarlierSlices = Spent;
        _leftInSlice = Slice;
        if (isAbandoned?.Invoke() == true)
        {
            throw new OperationCanceledException();
        }

        if (_inEarlierSlices > allowed)
        {
            throw new OverBudgetException();
        }
    }
}
