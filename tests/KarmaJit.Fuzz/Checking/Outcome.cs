using System.Reflection;
using System.Text;
using KarmaJit.Runtime.Execution;

namespace KarmaJit.Fuzz.Checking;

/// <summary>
/// A machine that has run to its end, with all that it wrote. A compiled assembly has its own copy of every class of
/// the runtime, so the machine and its dispatcher are read by the names of their members.
/// </summary>
internal sealed unsafe class Outcome(object machine, object dispatcher, Streams streams) : IDisposable
{
    public long? Steps => (long?)Get(dispatcher, nameof(Dispatcher.Steps));

    public long Interpreted => (long)Get(dispatcher, nameof(Dispatcher.Interpreted))!;

    public EndingKind Kind => (EndingKind)(int)Get(Get(machine, nameof(Machine.Ending))!, nameof(Ending.Kind))!;

    public string Output => Encoding.Latin1.GetString(streams.Output.ToArray());

    private int CellShift => (int)Get(Layout, nameof(MemoryLayout.CellShift))!;

    private object Layout => Get(machine, nameof(Machine.Layout))!;

    private ReadOnlySpan<byte> Memory => new(
        Pointer.Unbox(Get(machine, nameof(Machine.Memory))!),
        (int)((uint)Get(Layout, nameof(MemoryLayout.Cells))! << CellShift));

    /// <summary>The first thing in which another run of the same program differs from this one, or null.</summary>
    public string? FirstDifference(Outcome other)
    {
        foreach (((string what, object? expected), (_, object? actual)) in Facts().Zip(other.Facts()))
        {
            // Code that runs without a limit counts no steps.
            if (actual is not null && !actual.Equals(expected))
            {
                return Describe(what, actual, expected);
            }
        }

        if (Memory.SequenceEqual(other.Memory))
        {
            return null;
        }

        int cell = Memory.CommonPrefixLength(other.Memory) >> CellShift;
        return Describe($"cell {cell}", other.ValueOf(cell), ValueOf(cell));

        static string Describe(string what, object actual, object? expected) =>
            $"{what} is {actual}, but the interpreter has {expected}";
    }

    public void Dispose() => ((IDisposable)machine).Dispose();

    private static object? Get(object owner, string property) => owner.GetType().GetProperty(property)!.GetValue(owner);

    private uint ValueOf(int cell) =>
        CellShift == 0 ? Memory[cell] : BitConverter.ToUInt32(Memory[(cell << CellShift)..]);

    private IEnumerable<(string What, object? Value)> Facts()
    {
        yield return ("the ending", $"{Get(machine, nameof(Machine.Ending))}");
        yield return ("the output", Output);
        yield return ("the error stream", Encoding.UTF8.GetString(streams.Error.ToArray()));
        yield return ("the count of steps", Steps);
        yield return ("the next address", Get(machine, nameof(Machine.Pc)));
        yield return ("the flags word", Get(machine, nameof(Machine.Flags)));
        MethodInfo register = machine.GetType().GetMethod(nameof(Machine.GetRegister))!;
        for (int index = 0, count = (int)Get(machine, nameof(Machine.RegisterCount))!; index < count; index++)
        {
            yield return ($"register {index}", register.Invoke(machine, [index]));
        }
    }
}
