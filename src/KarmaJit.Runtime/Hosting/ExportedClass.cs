using KarmaJit.Runtime.Programs;
using KarmaJit.Runtime.Settings;

namespace KarmaJit.Runtime.Hosting;

/// <summary>
/// The class of a program with exports. The compiler gives it its name, its constructors and a method for each export,
/// and makes it public, so its public members are promised for good.
/// </summary>
internal sealed class ExportedClass : IDisposable
{
    private readonly CompiledInstance _instance;
    private Dictionary<string, uint>? _labels;

    internal ExportedClass(CompiledProgram program, Stream input, Stream output)
    {
        ArgumentNullException.ThrowIfNull(input);
        ArgumentNullException.ThrowIfNull(output);
        _instance = new CompiledInstance(program, input, output);
    }

    public Words Memory => _instance.Memory;

    public Words Registers => _instance.Registers;

    public long? MaxSteps
    {
        get => Shown(Settings.MaxSteps);
        set => Settings = Settings with { MaxSteps = Limit(value) };
    }

    public long? MaxOutput
    {
        get => Shown(Settings.MaxOutput);
        set => Settings = Settings with { MaxOutput = Limit(value) };
    }

    public TimeSpan? Timeout
    {
        get => Shown(Settings.TimeoutMilliseconds) is { } limit ? TimeSpan.FromMilliseconds((double)limit) : null;
        set => Settings = Settings with { TimeoutMilliseconds = Limit(MillisecondsOf(value)) };
    }

    public CancellationToken CancellationToken
    {
        get => Settings.Cancellation;
        set => Settings = Settings with { Cancellation = value };
    }

    private RunSettings Settings { get => _instance.Settings; set => _instance.Settings = value; }

    public uint AddressOf(string label)
    {
        ArgumentNullException.ThrowIfNull(label);
        _labels ??= IndexLabels();
        return _labels.TryGetValue(label, out uint address)
            ? address
            : throw new ArgumentException(
                $"The program has no label '{label}'{(_instance.Map is null ? ": an image keeps none" : "")}.",
                nameof(label));
    }

    public void Serve(int code, Action<int>? handler) => _instance.Serve(code, handler);

    public void Dispose() => _instance.Dispose();

    /// <summary>A timeout in whole milliseconds, or null for none.</summary>
    internal static long? MillisecondsOf(TimeSpan? timeout) =>
        timeout is { } time && time != System.Threading.Timeout.InfiniteTimeSpan
            ? (long)Math.Ceiling(time.TotalMilliseconds)
            : null;

    internal unsafe ulong Call(uint function, uint* arguments, int words) => _instance.Call(function, arguments, words);

    private static long? Shown(long limit) => limit == RunSettings.Unlimited ? null : limit;

    private static long Limit(long? value)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(value ?? 0, nameof(value));
        return value ?? RunSettings.Unlimited;
    }

    private Dictionary<string, uint> IndexLabels()
    {
        var labels = new Dictionary<string, uint>();
        foreach (SourceLabel label in _instance.Map?.Labels ?? [])
        {
            labels[label.Name] = label.Address;
        }

        return labels;
    }
}
