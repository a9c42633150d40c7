using KarmaJit.Guests;
using KarmaJit.Runtime.Programs;

namespace KarmaJit.Tools.Profiling;

/// <summary>The instructions executed in one function, its callees left out.</summary>
internal sealed record FunctionCount(int Function, string Name, long Steps);

/// <summary>The instructions executed on one line; <c>File</c> indexes the files of the program's map.</summary>
internal sealed record LineCount(int File, int Line, long Steps);

/// <summary>Where a run spent its instructions.</summary>
internal sealed class Profile
{
    /// <param name="program">The program, with its source.</param>
    /// <param name="table">Its functions.</param>
    /// <param name="counts">How many times the instruction at each address was begun.</param>
    /// <param name="calls">The sampled stacks.</param>
    public Profile(LoadedProgram program, FunctionTable table, IReadOnlyDictionary<uint, long> counts, CallTree calls)
    {
        Program = program;
        Texts = new SourceTexts(program);
        Table = table;
        Counts = counts;
        Calls = calls;
        Steps = counts.Values.Sum();
        Functions =
        [
            .. from count in counts
               group count.Value by table.IndexOf(count.Key) into function
               let steps = function.Sum()
               orderby steps descending, function.Key
               select new FunctionCount(function.Key, table.NameOf(function.Key), steps),
        ];
        Lines =
        [
            .. from count in counts
               let line = program.Map?.ShownLineAt(count.Key)
               where line is not null
               group count.Value by (line.Value.File, line.Value.Line) into line
               let steps = line.Sum()
               orderby steps descending, line.Key
               select new LineCount(line.Key.File, line.Key.Line, steps),
        ];
    }

    public LoadedProgram Program { get; }

    public SourceTexts Texts { get; }

    public FunctionTable Table { get; }

    public IReadOnlyDictionary<uint, long> Counts { get; }

    public CallTree Calls { get; }

    public long Steps { get; }

    /// <summary>Those that ran, the busiest first.</summary>
    public FunctionCount[] Functions { get; }

    /// <summary>Those that ran, the busiest first.</summary>
    public LineCount[] Lines { get; }

    /// <summary>The line at which a function starts, if the source has one.</summary>
    public SourceLine? StartOf(int function) => Program.Map?.ShownLineAt(Table.StartOf(function));

    /// <summary>The percentage of the run.</summary>
    public double ShareOf(long steps) => 100.0 * steps / Math.Max(Steps, 1);
}
