using KarmaJit.Guests;
using KarmaJit.Tests.Support;
using KarmaJit.Translation;
using KarmaJit.Translation.Ir;

namespace KarmaJit.Tests.Translation.Ir;

/// <summary>Each test breaks one rule in a diamond that the verifier has just accepted.</summary>
public class VerifierTests
{
    private readonly Sketch _s = new();
    private readonly Block _left;
    private readonly Block _right;
    private readonly Block _join;
    private readonly Node _loaded;
    private readonly Node _phi;

    public VerifierTests()
    {
        (_left, _right, _join) = (_s.NewBlock(), _s.NewBlock(), _s.NewBlock());
        _s.Branch(_s.Entry, _left, _right);
        Sketch.Jump(_left, _join);
        Sketch.Jump(_right, _join);
        _loaded = _s.Load(_left, _s.X);
        _s.Store(_left, _s.Y, _loaded);
        _s.Store(_right, _s.X, _s.Const(1));
        _s.Store(_right, _s.X, _s.Const(2));
        _phi = _s.Graph.NewPhi(_join, IrType.I32, [_loaded, _s.Y]);
        _join.Phis.Add(_phi);
        _join.EndState = _s.StateWith(_phi);
        ControlFlow.Analyze(_s.Graph);
        Verifier.Check(_s.Graph, "lift");
    }

    [Fact]
    public void A_value_of_one_arm_cannot_be_used_after_the_join() =>
        AssertRejects("does not dominate", () => _s.Store(_join, _s.X, _loaded + 1));

    [Fact]
    public void A_value_cannot_be_used_before_its_place_in_a_block() =>
        AssertRejects("does not dominate", _left.Statements.Reverse);

    [Fact]
    public void A_snapshot_is_a_use_too() =>
        AssertRejects("does not dominate", () => _join.EndState = _s.StateWith(_loaded));

    [Fact]
    public void An_expression_cannot_mix_the_values_of_two_arms() =>
        AssertRejects("no block has all its inputs", () => _s.Store(_join, _s.X, _loaded + _s.Load(_right, _s.Y)));

    [Fact]
    public void A_phi_has_an_input_for_each_predecessor() =>
        AssertRejects("do not match the predecessors", () => _phi.Inputs = [_loaded]);

    [Fact]
    public void A_phi_has_its_inputs_in_the_order_of_the_predecessors() =>
        AssertRejects("does not dominate", () => _phi.Inputs = [_s.Y, _loaded]);

    [Fact]
    public void A_phi_has_inputs_of_its_own_type() => AssertRejects("wrong types", () => _phi.Inputs[1] = _s.W);

    [Fact]
    public void A_word_cannot_be_added_to_a_wide_value() =>
        AssertRejects("wrong types", () => _s.Store(_join, _s.X, _s.X + _s.W));

    [Fact]
    public void A_store_takes_a_value_of_its_width() => AssertRejects("wrong types", () => _s.Store(_join, _s.X, _s.W));

    [Fact]
    public void Two_stores_to_one_cell_keep_their_order() => AssertRejects("changed places", _right.Statements.Reverse);

    [Fact]
    public void A_store_stays_behind_its_check() => AssertRejects("before its check", () =>
    {
        var check = new Guard(_s.Graph, Op.Check, _s.X, _s.StateWith(_s.X));
        _join.Append(new Access(_s.Graph, IrType.I32, new Interval(0, 99), _s.X, _s.Y) { Check = check });
        _join.Append(check);
    });

    [Fact]
    public void A_snapshot_has_every_variable() => AssertRejects("incomplete", () => _join.EndState.Values[1] = null);

    [Fact]
    public void An_exit_has_a_snapshot() => AssertRejects("no snapshot", () => _join.EndState = null);

    [Fact]
    public void A_statement_that_is_used_cannot_be_removed() =>
        AssertRejects("stands nowhere", () => _left.Statements.Remove(_loaded));

    [Fact]
    public void A_replacement_has_to_be_carried_out() =>
        AssertRejects("after its replacement", () => _s.Graph.Replace(_loaded, _s.X));

    [Fact]
    public void An_edge_is_known_at_both_its_ends() =>
        AssertRejects("does not know of it", () => _join.RemovePredecessor(_right));

    [Fact]
    public void A_translation_names_the_pass_after_which_its_graph_was_first_broken()
    {
        LoadedProgram program = KarmaSource.Brief("storer r0 r1 100 | syscall r0 0");
        var options = new TranslationOptions { AfterPass = BreakAheadOfWideStores };

        Exception failure =
            Assert.Throws<InvalidGraphException>(() => EveryEngine.Run("jit", program, options: options));

        Assert.StartsWith("after 'wide-stores', in region 0,", failure.Message, StringComparison.Ordinal);

        static void BreakAheadOfWideStores(string pass, Graph graph, bool changed) =>
            graph.Entry.Statements.RemoveAll(statement => pass == "dead-stores" && statement.Op == Op.Read);
    }

    private void AssertRejects(string complaint, Action damage)
    {
        damage();

        string message = Assert.Throws<InvalidGraphException>(() => Verifier.Check(_s.Graph, "culprit")).Message;

        Assert.StartsWith("after 'culprit'", message, StringComparison.Ordinal);
        Assert.Contains(complaint, message, StringComparison.Ordinal);
    }
}
