using System.Collections;
using KarmaJit.Translation.Ir;

namespace KarmaJit.Translation.Emitting;

/// <summary>
/// Gives a phi and its inputs one local wherever their lifetimes allow, since RyuJIT does not coalesce copies itself.
/// Every other value gets a local of its own, which leaves RyuJIT the most freedom.
/// </summary>
internal sealed class LocalAllocator
{
    private readonly List<Schedule> _schedules;
    private readonly List<Tree> _values = [];
    private readonly BitArray[] _liveIn;
    private readonly Web?[] _webs;

    private LocalAllocator(List<Schedule> schedules)
    {
        _schedules = schedules;
        foreach (Schedule schedule in schedules)
        {
            _values.AddRange(schedule.Phis);
            _values.AddRange(schedule.Statements.FindAll(tree => tree.Node.Type != IrType.Void));
        }

        for (int i = 0; i < _values.Count; i++)
        {
            _values[i].Slot = i;
        }

        _liveIn = [.. schedules.ConvertAll(_ => new BitArray(_values.Count))];
        _webs = new Web?[_values.Count];
    }

    public static void Run(List<Schedule> schedules, IlMethod method)
    {
        var allocator = new LocalAllocator(schedules);
        allocator.Coalesce();
        foreach (Tree value in allocator._values)
        {
            if (value.Local < 0)
            {
                value.Local = method.AddLocal(value.Node.Type);
                allocator._webs[value.Slot]?.Members.ForEach(member => member.Local = value.Local);
            }
        }
    }

    private static void MarkUses(Tree user, BitArray live)
    {
        Array.ForEach(user.Inputs, Mark);
        if (user.Exit is { } exit)
        {
            Mark(exit.Pc);
            exit.Saves.ForEach(save => Mark(save.Value));
            Array.ForEach(exit.Stores, Mark);
        }

        void Mark(Tree tree)
        {
            if (tree.IsInlined)
            {
                Array.ForEach(tree.Inputs, Mark);
            }
            else
            {
                live[tree.Slot] = true;
            }
        }
    }

    private void Coalesce()
    {
        // Later edges first: back edges and inner loops matter most.
        var copies = new List<Copy>();
        for (int i = _schedules.Count - 1; i >= 0; i--)
        {
            Schedule edge = _schedules[i];
            for (int phi = 0; edge.Block.Terminator == Terminator.Jump && phi < edge.End.Inputs.Length; phi++)
            {
                if (edge.End.Inputs[phi] is { IsInlined: false } source)
                {
                    copies.Add(new Copy(source, _schedules[edge.Block.Successors[0].Index].Phis[phi]));
                    _webs[source.Slot] ??= new Web([source], new BitArray(_values.Count));
                    _webs[copies[^1].To.Slot] ??= new Web([copies[^1].To], new BitArray(_values.Count));
                }
            }
        }

        for (bool changed = copies.Count > 0; changed;)
        {
            changed = false;
            for (int i = _schedules.Count - 1; i >= 0; i--)
            {
                BitArray live = Walk(_schedules[i]);
                changed |= _liveIn[i].Xor(live).HasAnySet();
                _liveIn[i] = live;
            }
        }

        foreach (Copy copy in copies)
        {
            (Web a, Web b) = (_webs[copy.From.Slot]!, _webs[copy.To.Slot]!);
            if (a != b && !a.Members.Exists(member => b.Conflicts[member.Slot]) && !b.Members.Exists(member => a.Conflicts[member.Slot]))
            {
                b.Members.AddRange(a.Members);
                b.Conflicts.Or(a.Conflicts);
                a.Members.ForEach(member => _webs[member.Slot] = b);
            }
        }
    }

    /// <summary>Returns what is live into a block, and notes for each value in it what is live when it is defined.</summary>
    private BitArray Walk(Schedule schedule)
    {
        var live = new BitArray(_values.Count);
        schedule.Block.Successors.ForEach(successor => live.Or(_liveIn[successor.Index]));
        MarkUses(schedule.End, live);
        for (int i = schedule.Statements.Count - 1; i >= 0; i--)
        {
            if (schedule.Statements[i].Slot is >= 0 and int slot)
            {
                live[slot] = false;
                _webs[slot]?.Conflicts.Or(live);
            }

            MarkUses(schedule.Statements[i], live);
        }

        schedule.Phis.ForEach(phi => live[phi.Slot] = true);
        schedule.Phis.ForEach(phi => _webs[phi.Slot]?.Conflicts.Or(live));
        schedule.Phis.ForEach(phi => live[phi.Slot] = false);
        return live;
    }

    private sealed record Copy(Tree From, Tree To);

    /// <summary>Values that share a local, and the values that are live where any of them is defined.</summary>
    private sealed record Web(List<Tree> Members, BitArray Conflicts);
}
