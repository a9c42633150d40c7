using KarmaJit.Runtime.Execution;
using KarmaJit.Translation.Ir;
using KarmaJit.Translation.Planning;

namespace KarmaJit.Translation.Lifting;

// Keeps the variables that point into a stack as one anchor plus constants. Wherever that is lost, as it is after a
// call, the front end's prediction is guarded and then used.
//     r12 = read; r14 = read; i32[r12]   →   guard r14 == s - 5; guard r12 == s - 1; i32[s - 1]
internal sealed partial class RegionLifter
{
    private const long Retry = RegionExit.Interpret | RegionExit.Missed;

    // For each call, what its return site is expected to find.
    private readonly Expectation?[] _expectations;

    private bool PredictsBases => _options.Has("frame-shape") && !_graph.Assumptions.IsCautious;

    /// <summary>Anchors the bases at the start of a block, and returns them.</summary>
    private List<StackBase> AnchorBases(PlanNode node, uint address)
    {
        List<StackBase> bases = PredictsBases ? _front.BasesAt(address) : [];
        bool mayGuess = _graph.Assumptions.MayGuessAt(address);
        foreach (StackBase wanted in bases)
        {
            Node value = _builder.Values[wanted.Variable];
            if (value.Split(out _).IsConst || _builder.IsAnchored(value))
            {
                continue;
            }

            _graph.Site = address;
            StackBase? known = bases.Find(
                other => other.Origin == wanted.Origin && _builder.IsAnchored(_builder.Values[other.Variable]));
            if (known is not null && mayGuess)
            {
                Predict(wanted.Variable, _builder.Values[known.Variable] + (wanted.Offset - known.Offset), address);
                continue;
            }

            // At a return site, what has failed is more likely the prediction of the call's effect.
            if (!mayGuess && (node == _plan.Entry || node.ClosesCycle))
            {
                _builder.Zones?.Distrust(wanted.Stack);
            }

            _builder.AddAnchor(value, wanted.Stack, StateAt(_graph.Const(address), Retry));
        }

        return bases;
    }

    /// <summary>Works out from the start of a call's block where the bases will be when it has returned.</summary>
    private void ExpectReturn(PlanNode call, List<StackBase> atStart, Node[] valuesAtStart)
    {
        if (!PredictsBases || call.Continuation is not { Block.Start: uint site })
        {
            return;
        }

        var values = new Node?[valuesAtStart.Length];
        foreach (StackBase after in _graph.Assumptions.MayGuessAt(site) ? _front.BasesAt(site) : [])
        {
            if (atStart.Find(before => before.Origin == after.Origin) is { } before)
            {
                values[after.Variable] = valuesAtStart[before.Variable] + (after.Offset - before.Offset);
            }
        }

        _expectations[call.Order] = new Expectation(values, _builder.Frames.ConvertAll(frame => frame.Expectations()));
    }

    /// <summary>Puts back what a call has made the lifter lose. The call dominates this edge.</summary>
    private void MeetExpectation(PlanNode call, uint site)
    {
        if (_expectations[call.Order] is not { } expected)
        {
            return;
        }

        // Anchors that the callee has made are of no more use, and a loop in it has dropped the caller's.
        KnownCells? fixedCells = _builder.FrameOf(_graph.Zero(IrType.I32));
        _graph.Budget.Spend(expected.Frames.Count * _builder.Frames.Count);
        _builder.Frames = expected.Frames.ConvertAll(
            frame => _builder.Frames.Find(kept => kept.Anchor == frame.Anchor) ?? frame.Clone());
        if (fixedCells is not null && !_builder.Frames.Contains(fixedCells))
        {
            _builder.Frames.Add(fixedCells);
        }

        _graph.Site = site;
        for (int variable = 0; variable < expected.Values.Length; variable++)
        {
            if (expected.Values[variable] is { } value && _builder.Values[variable].Split(out _) != value.Split(out _))
            {
                Predict(variable, value, site);
            }
        }
    }

    private void Predict(int variable, Node value, uint address)
    {
        Node holds = _builder.Values[variable].With(Op.Equal, value);
        _builder.Block.Append(new Guard(_graph, Op.Guard, holds, StateAt(_graph.Const(address), Retry)));
        _builder.Values = [.. _builder.Values];
        _builder.Values[variable] = value;
    }

    private sealed record Expectation(Node?[] Values, List<KnownCells> Frames);
}
