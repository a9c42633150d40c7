using KarmaJit.Translation.Ir;

namespace KarmaJit.Tests.Translation.Ir;

public class ControlFlowTests
{
    [Fact]
    public void A_nest_of_natural_loops_is_reducible()
    {
        Block[] b = Analyzed([1], [2], [2, 3], [1, 4], []);

        Assert.Same(b[1].Loop, b[2].Loop.Parent);
        Assert.True(b[1].Loop.IsReducible && b[2].Loop.IsReducible);
    }

    [Fact]
    public void A_cycle_with_two_entries_is_no_loop() =>
        Assert.All(Analyzed([1, 2], [2], [1, 3], []), block => Assert.Null(block.Loop));

    [Fact]
    public void Every_loop_around_a_cycle_with_two_entries_is_irreducible()
    {
        Block[] b = Analyzed([1], [2], [3, 4], [4], [3, 5], [2, 6], [1, 7], []);

        Assert.Same(b[2].Loop, b[3].Loop);
        Assert.Equal((false, false), (b[1].Loop.IsReducible, b[2].Loop.IsReducible));
    }

    [Fact]
    public void A_loop_inside_a_cycle_with_two_entries_is_reducible_itself()
    {
        Block[] b = Analyzed([1], [2, 4], [3], [3, 4], [2, 5], [1, 6], []);

        Assert.Equal((false, true), (b[1].Loop.IsReducible, b[3].Loop.IsReducible));
    }

    [Fact]
    public void Neither_arm_of_a_branch_dominates_their_join()
    {
        Block[] b = Analyzed([1, 2], [3], [3], []);

        Assert.Equal([true, false, false, true], b.Select(block => block.Dominates(b[3])));
    }

    private static Block[] Analyzed(params int[][] successors)
    {
        var sketch = new Sketch();
        Block[] blocks = [sketch.Entry, .. successors.Skip(1).Select(_ => sketch.NewBlock())];
        foreach ((Block block, int[] targets) in blocks.Zip(successors))
        {
            if (targets is [var yes, var no])
            {
                sketch.Branch(block, blocks[yes], blocks[no]);
            }
            else if (targets is [var next])
            {
                Sketch.Jump(block, blocks[next]);
            }
        }

        ControlFlow.Analyze(sketch.Graph);
        return blocks;
    }
}
