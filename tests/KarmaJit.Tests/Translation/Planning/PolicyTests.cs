using System.Reflection;
using System.Reflection.Emit;
using KarmaJit.Guests;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.Settings;
using KarmaJit.Tests.Support;
using KarmaJit.Translation;
using KarmaJit.Translation.Emitting;
using KarmaJit.Translation.Lifting;
using KarmaJit.Translation.Planning;

namespace KarmaJit.Tests.Translation.Planning;

/// <summary>One fact for each heuristic of planning and emitting, which does not hold without it.</summary>
public sealed class PolicyTests
{
    [Fact]
    public void A_function_that_is_mostly_stack_traffic_is_inlined_whatever_its_size()
    {
        string traffic = Repeat("push r0 0 | loadr r1 r14 1 | pop r2 0 | ", 30);

        Assert.True(Plan($"calli f | syscall r0 0 | f: {traffic} ret 0").HasCopies);
        Assert.False(Plan($"calli f | syscall r0 0 | f: {Work(45)} ret 0").HasCopies);
    }

    [Theory]
    [InlineData(Policy.ManyCalls, true)]
    [InlineData(Policy.ManyCalls / 2, false)]
    public void Many_calls_are_frequent_however_many_more_turns_the_loop_has_made(int calls, bool isInlined)
    {
        var profile = new ExecutionProfile(100);
        Arrive(profile, 0, 100 * calls);
        Arrive(profile, 1, calls);

        Assert.Equal(isInlined, Plan($"top: calli f | jmp top | f: {Work(15)} ret 0", profile).HasCopies);
    }

    [Fact]
    public void A_region_that_is_short_of_room_holds_its_tiny_callees_before_a_larger_one()
    {
        string traffic = Repeat("push r0 0 | pop r2 0 | ", 20);
        Translator translator = TranslatorOf(
            $"calli large | calli tiny | addi r0 1 | addi r0 1 | ret 0 | "
            + $"large: {Work(17)} ret 0 | tiny: {traffic} ret 0",
            profile: null);
        var request = new Request(0);
        request.TryShrink(size: 80, fullness: 1);

        List<GuestBlock> held = translator.Plan(request).Blocks;

        Assert.Equal((false, true), (held.Exists(block => block.Start == 5), held.Exists(block => block.Start == 40)));
    }

    [Fact]
    public void Code_that_must_be_cut_is_cut_into_small_pieces() =>
        Assert.InRange(Plan($"{Work(3000)} syscall r0 0").Size, 1, Policy.MaxPiece);

    [Fact]
    public void What_follows_a_call_that_never_returns_is_not_held() =>
        Assert.False(Plan($"calli die | {Work(5)} syscall r0 0 | die: {Work(60)} divi r0 0").Holds(1));

    [Fact]
    public void Many_entries_into_the_same_code_do_not_each_decode_all_of_it()
    {
        FrontEnd front = FrontOf($"{Work(1000)} syscall r0 0");
        var decoder = new EntryDecoder(new CallGraph(front, CodeView.AtStart(front.Layout, front), 3000), false);

        int[] sizes = [.. Enumerable.Range(1, 60).Select(entry => decoder.BlockAt((uint)entry, null).Procedure!.Size)];

        Assert.InRange(sizes[0], 1900, 2001);
        Assert.InRange(sizes[^1], 1, 500);
    }

    [Fact]
    public void The_cases_of_a_table_that_are_too_large_for_one_region_are_left_to_their_own()
    {
        IEnumerable<int> cases = Enumerable.Range(0, 16);
        string source = $"""
            top: andi r0 15 | la r1 table | add r1 r0 0 | mov r15 r1 0
            table: {string.Concat(cases.Select(i => $"jmp case{i} | "))}
            {string.Concat(cases.Select(i => $"case{i}: {Work(110)} jmp top | "))}
            """;

        Assert.InRange(Plan(source).Size, 1, 100);
    }

    [Theory]
    [InlineData(0, "jne top", 50, true)]
    [InlineData(Policy.MaxSmallProgram / 2, "jne top", 50, false)]
    [InlineData(Policy.MaxSmallProgram / 2, "", 15, true)]
    public void A_large_program_of_which_nothing_is_known_to_be_hot_inlines_only_small_functions(
        int filler, string loop, int work, bool isInlined)
    {
        FrontEnd front = FrontOf($"top: calli f | {loop} | syscall r0 0 | f: {Work(work)} ret 0 | {Work(filler)}");
        var options = new TranslationOptions();
        var translator = new Translator(front, CodeView.AtStart(front.Layout, front), metered: false, options);

        Assert.Equal(isInlined, new ProgramPlanner(front, _ => translator, options).Plan(new Request(0)).HasCopies);
    }

    [Theory]
    [InlineData("", true)]
    [InlineData("calli heavy |", false)]
    public void Past_the_allowance_calls_are_inlined_if_the_inner_loop_loses_its_last(string call, bool isInlined)
    {
        FrontEnd front = FrontOf($"outer: calli heavy | inner: calli tiny | {call} jne inner | jl outer | syscall r0 0"
            + $" | tiny: addi r0 1 | ret 0 | heavy: {Work(100)} ret 0");
        var options = new TranslationOptions { AllowanceOfCopies = 0 };
        var translator = new Translator(front, CodeView.AtStart(front.Layout, front), metered: false, options);

        Assert.Equal(isInlined, new ProgramPlanner(front, _ => translator, options).Plan(new Request(0)).HasCopies);
    }

    [Fact]
    public void Calls_outside_loops_leave_part_of_the_allowance_to_those_inside()
    {
        const int Callers = 100;
        FrontEnd front = FrontOf(string.Concat(Enumerable.Repeat("calli small | syscall r0 0 | ", Callers))
            + $"top: calli small | calli heavy | jne top | ret 0 | small: {Work(15)} ret 0 | heavy: {Work(100)} ret 0");
        var options = new TranslationOptions { AllowanceOfCopies = 1000 };
        var translator = new Translator(front, CodeView.AtStart(front.Layout, front), metered: false, options);
        var planner = new ProgramPlanner(front, _ => translator, options);

        int inlined = Enumerable.Range(0, Callers).Count(i => planner.Plan(new Request(2 * (uint)i)).HasCopies);

        Assert.InRange(inlined, 1, Callers / 2);
        Assert.True(planner.Plan(new Request(2 * Callers)).HasCopies);
    }

    [Fact]
    public void Thousands_of_functions_that_do_nothing_are_mostly_left_to_the_floor()
    {
        FrontEnd front = FrontOf($"calli f0 | syscall r0 0 | {EmptyFunctions(6000)}");

        int bytes = ProgramTranslator.Translate(front, metered: false, new TranslationOptions { Verifies = false })
            .Where(region => !region.IsFloor).Sum(region => region.Il.Cost);

        Assert.InRange(bytes, 1, Policy.MaxBytesOfRegions(front.Layout.CodeSize) * 11 / 10);
    }

    [Fact]
    public void Every_outermost_loop_gets_a_region_with_its_calls_inlined_though_the_functions_spend_every_allowance()
    {
        const int Loops = 500;
        string body = $"{Repeat("calli leaf | ", 4)} subi r3 1 | cmpi r3 0";
        IEnumerable<int> loops = Enumerable.Range(0, Loops);
        FrontEnd front = FrontOf($"""
            jmp start | leaf: {Work(10)} ret 0
            start: {string.Concat(loops.Select(i => $"calli g{i} | "))} calli f0 | syscall r0 0
            {string.Concat(loops.Select(i => $"g{i}: lc r3 9 | top{i}: {body} | jne top{i} | ret 0 | "))}
            {EmptyFunctions(6000)}
            """);

        List<TranslatedRegion> regions =
            ProgramTranslator.Translate(front, metered: false, new TranslationOptions { Verifies = false });

        Assert.Equal(Loops, regions.Count(region => region.Request.IsExtra && region.Blocks.Any(IsLeaf)));

        static bool IsLeaf(HeldBlock block) => block.Start == 1;
    }

    [Fact]
    public void A_long_block_reuses_its_locals()
    {
        string source = $"{Repeat("loadr r1 r0 0 | add r0 r1 0 | xor r0 r1 1 | ", 200)} syscall r0 0";

        string locals =
            Command.Run(["disasm", "-", "--il"], source.Replace('|', '\n') + "\nend 0").Output.Split('\n')[1];

        Assert.InRange(locals.Split(',').Length, 2, 100);
    }

    [Fact]
    public void The_search_through_a_sparse_table_is_shortest_for_its_most_frequent_case()
    {
        string source = "mov r15 r0 0 | " + Repeat($"{Work(10)} syscall r0 0 | ", 8);
        uint[] cases = [.. Enumerable.Range(0, 8).Select(i => 1 + (21 * (uint)i))];
        var profile = new ExecutionProfile(200);
        foreach (uint target in cases)
        {
            profile.NoteTarget(0, target);
            Arrive(profile, target, target == cases[^1] ? 1000 : 1);
        }

        var search = new FirstBranch();
        TranslatorOf(source, profile).Translate(new Request(0)).Il.WriteTo(search);

        Assert.Equal(cases[^1], search.Bound);
    }

    private static string Repeat(string text, int times) => string.Concat(Enumerable.Repeat(text, times));

    private static string Work(int pairs) => Repeat("add r1 r2 0 | xor r2 r1 0 | ", pairs);

    private static string EmptyFunctions(int count) =>
        string.Concat(Enumerable.Range(0, count).Select(i => $"f{i}: calli f{i + 1} | ret 0 | ")) + $"f{count}: ret 0";

    private static void Arrive(ExecutionProfile profile, uint address, int times)
    {
        for (int i = 0; i < times; i++)
        {
            profile.NoteArrival(address);
        }
    }

    private static FrontEnd FrontOf(string source)
    {
        LoadedProgram program = KarmaSource.Brief(source);
        return program.Guest.CreateFrontEnd(program.Image, new RunSettings());
    }

    private static RegionPlan Plan(string source, ExecutionProfile profile = null) =>
        TranslatorOf(source, profile).Plan(new Request(0));

    private static Translator TranslatorOf(string source, ExecutionProfile profile)
    {
        FrontEnd front = FrontOf(source);
        CodeView code = CodeView.AtStart(front.Layout, front).With(profile);
        return new Translator(front, code, metered: false, new TranslationOptions());
    }

    /// <summary>Finds the constant that the first "at least" branch compares with.</summary>
    private sealed class FirstBranch : IIlSink
    {
        private long _last;

        public long? Bound { get; private set; }

        public void Emit(OpCode code, long operand) => _last = operand;

        public void Branch(OpCode code, int label) =>
            Bound ??= code == OpCodes.Bge_Un || code == OpCodes.Bge_Un_S ? _last : null;

        public void Begin(IReadOnlyList<Type> locals, int labels) { }

        public void Switch(int[] labels) { }

        public void Call(OpCode code, MethodInfo method) { }

        public void LoadField(FieldInfo field) { }

        public void MarkLabel(int label) { }

        public void MarkSite(uint address) { }
    }
}
