using System.Collections;
using KarmaJit.Translation.Ir;

namespace KarmaJit.Translation.Emitting;

/// <summary>
/// Gives a phi and its inputs one local wherever their lifetimes allow, since RyuJIT does not coalesce copies itself.
/// A value that stays within its block borrows one from a <see cref="LocalPool"/>, and any other gets its own.
/// </summary>
internal sealed class LocalAllocator
{
    private readonly List<Schedule> _schedules;
    private readonly List<Tree> _values = [];
    private readonly BitArray[] _liveIn;
    private readonly Web[] _webs;
    private readonly List<Copy> _copies = [];

    private LocalAllocator(List<Schedule> schedules)
    {
        _schedules = schedules;

        // Later edges first: back edges and inner loops matter most.
        for (int i = schedules.Count - 1; i >= 0; i--)
        {
            Schedule edge = schedules[i];
            for (int phi = 0; edge.Block.Terminator == Terminator.Jump && phi < edge.End.Inputs.Length; phi++)
            {
                if (edge.End.Inputs[phi] is { IsInlined: false } source)
                {
                    _copies.Add(new Copy(Number(source), Number(schedules[edge.Block.Successors[0].Index].Phis[phi])));
                }
            }
        }

        _liveIn = [.. schedules.ConvertAll(_ => new BitArray(_values.Count))];
        _webs = [.. _values.ConvertAll(value => new Web([value], new BitArray(_values.Count)))];
    }

    public static void Run(List<Schedule> schedules, IlMethod method, bool isThrifty)
    {
        var allocator = new LocalAllocator(schedules);
        allocator.Coalesce();
        schedules.ForEach(FindLastUses);
        var pool = new LocalPool(method, isThrifty);
        foreach (Schedule schedule in schedules)
        {
            schedule.Phis.ForEach(Allocate);
            schedule.Statements.ForEach(Allocate);
            pool.ReleaseBefore(int.MaxValue);
        }

        schedules.ForEach(allocator.ListCopies);

        void Allocate(Tree value)
        {
            if (value.Local >= 0 || value.Node.Type == IrType.Void)
            {
                return;
            }

            if (value.Slot >= 0)
            {
                int local = method.AddLocal(value.Node.Type);
                allocator._webs[value.Slot].Members.ForEach(member => member.Local = local);
            }
            else if (value.LastUse == Tree.InAnotherBlock || value.Node.Op == Op.Phi)
            {
                value.Local = method.AddLocal(value.Node.Type);
            }
            else
            {
                pool.ReleaseBefore(value.Position);
                pool.Lend(value);
            }
        }
    }

    private static void FindLastUses(Schedule schedule)
    {
        Tree user = schedule.End;
        Action<Tree> note = value => value.LastUse =
            value.Block == schedule.Block ? Math.Max(value.LastUse, user.Position) : Tree.InAnotherBlock;
        user.VisitLocals(note);
        foreach (Tree statement in schedule.Statements)
        {
            (user = statement).VisitLocals(note);
        }
    }

    private void ListCopies(Schedule edge)
    {
        for (int i = 0; edge.Block.Terminator == Terminator.Jump && i < edge.End.Inputs.Length; i++)
        {
            Tree phi = _schedules[edge.Block.Successors[0].Index].Phis[i];
            if (edge.End.Inputs[i].Local != phi.Local)
            {
                edge.Copies.Add(new Copy(edge.End.Inputs[i], phi));
            }
        }
    }

    private Tree Number(Tree value)
    {
        if (value.Slot < 0)
        {
            value.Slot = _values.Count;
            _values.Add(value);
        }

        return value;
    }

    private void Coalesce()
    {
        for (bool changed = _copies.Count > 0; changed;)
        {
            changed = false;
            for (int i = _schedules.Count - 1; i >= 0; i--)
            {
                BitArray live = Walk(_schedules[i]);
                changed |= _liveIn[i].Xor(live).HasAnySet();
                _liveIn[i] = live;
            }
        }

        foreach (Copy copy in _copies)
        {
            (Web a, Web b) = (_webs[copy.From.Slot], _webs[copy.To.Slot]);
            if (a != b && !a.Members.Exists(member => b.Conflicts[member.Slot])
                && !b.Members.Exists(member => a.Conflicts[member.Slot]))
            {
                b.Members.AddRange(a.Members);
                b.Conflicts.Or(a.Conflicts);
                a.Members.ForEach(member => _webs[member.Slot] = b);
            }
        }
    }

    /// <summary>
    /// Returns what is live into a block, and notes for each value in it what is live when it is defined.
    /// </summary>
    private BitArray Walk(Schedule schedule)
    {
        var live = new BitArray(_values.Count);
        schedule.Block.Successors.ForEach(successor => live.Or(_liveIn[successor.Index]));
        Action<Tree> mark = value =>
        {
            if (value.Slot >= 0)
            {
                live[value.Slot] = true;
            }
        };
        schedule.End.VisitLocals(mark);
        for (int i = schedule.Statements.Count - 1; i >= 0; i--)
        {
            if (schedule.Statements[i].Slot is >= 0 and int slot)
            {
                live[slot] = false;
                _webs[slot].Conflicts.Or(live);
            }

            schedule.Statements[i].VisitLocals(mark);
        }

        List<Tree> phis = schedule.Phis.FindAll(phi => phi.Slot >= 0);
        phis.ForEach(phi => live[phi.Slot] = true);
        phis.ForEach(phi => _webs[phi.Slot].Conflicts.Or(live));
        phis.ForEach(phi => live[phi.Slot] = false);
        return live;
    }

    /// <summary>Values that share a local, and the values that are live where any of them is defined.</summary>
    private sealed record Web(List<Tree> Members, BitArray Conflicts);
}
