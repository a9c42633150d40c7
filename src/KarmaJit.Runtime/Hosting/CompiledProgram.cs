using System.Diagnostics.CodeAnalysis;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.IO;
using KarmaJit.Runtime.Programs;
using KarmaJit.Runtime.Settings;

namespace KarmaJit.Runtime.Hosting;

/// <summary>
/// One run of a compiled program. The compiler derives a class from this that knows the regions' methods, and gives it
/// the data: the settings, the image, the table of regions, their cells, the source map and the functions' starts.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "The reader is over static data, and holds nothing to release.")]
internal abstract unsafe partial class CompiledProgram(byte* data, int length) : RegionSource
{
    private readonly byte* _data = data;
    private readonly BinaryReader _reader = new(new UnmanagedMemoryStream(data, length));
    private bool _isMetered;
    private bool _isProcess;

    /// <summary>Runs the program as the process.</summary>
    public int Main()
    {
        _isProcess = true;
        using Machine machine = Start(StandardStream.OpenConsole());
        if (Environment.GetEnvironmentVariable("KARMA_STATS") is null or "" or "0")
        {
            return Finish(machine, this);
        }

        var statistics = new RunStatistics();
        int status = Finish(machine, this, statistics);
        SourceMap? map = ReadMap();
        machine.Errors.Write(statistics.Describe(machine.Image, map, ReadFunctions()));
        return status;
    }

    /// <summary>Runs the program on a caller's streams.</summary>
    public int Run(Stream input, Stream output, Stream error) => Run(input, output, error, CancellationToken.None);

    /// <summary>Runs the program on a caller's streams, until it ends or is cancelled.</summary>
    public int Run(Stream input, Stream output, Stream error, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(input);
        ArgumentNullException.ThrowIfNull(output);
        ArgumentNullException.ThrowIfNull(error);
        RunSettings settings = ReadSettings() with { Cancellation = cancellationToken };
        using Machine machine = Load(settings, new GuestConsole(input, output, error));
        return Finish(machine, settings.IsMetered ? MeteredSource(machine) : this);
    }

    public Machine Start(GuestConsole console) => Load(ReadSettings(), console);

    /// <summary>
    /// Regions that count their steps, for a machine fresh from <see cref="Start"/>; null if it has none.
    /// </summary>
    public RegionSource? MeteredSource(Machine machine)
    {
        if (_isMetered)
        {
            return this;
        }

        CompiledProgram? twin = CreateMeteredTwin();
        twin?.ReadSettings();
        twin?.ReadImage();
        twin?.ReadTable(machine);
        return twin;
    }

    public SourceMap? ReadMap()
    {
        // The last word of the data says where the map is.
        _reader.BaseStream.Position = *(int*)(_data + length - sizeof(int));
        return _reader.ReadBoolean() ? SourceMap.Read(_reader) : null;
    }

    protected abstract GuestImage Unpack(byte[] packed);

    /// <summary>
    /// The same program, compiled to count its steps. Only such code can be stopped, and it is slower.
    /// </summary>
    protected virtual CompiledProgram? CreateMeteredTwin() => null;

    private RunSettings ReadSettings()
    {
        RunSettings settings = RunSettings.Read(_reader);
        _isMetered = settings.IsMetered;
        return settings;
    }

    private byte[] ReadImage() => _reader.ReadBytes(_reader.ReadInt32());

    private Machine Load(RunSettings settings, GuestConsole console)
    {
        Machine machine = Unpack(ReadImage()).Start(settings, console);
        ReadTable(machine);
        return machine;
    }

    // They follow the map.
    private uint[] ReadFunctions()
    {
        uint[] starts = new uint[_reader.ReadInt32()];
        for (int i = 0; i < starts.Length; i++)
        {
            starts[i] = _reader.ReadUInt32();
        }

        return starts;
    }

    private int Finish(Machine machine, RegionSource? source, RunStatistics? statistics = null)
    {
        Ending ending;
        using (_isProcess ? new ProcessGuard(machine) : null)
        {
            ending = new Dispatcher(machine, source) { Statistics = statistics }.Run();
        }

        if (EndingText.IsNeeded(machine))
        {
            machine.Errors.Write(EndingText.Of(machine, ReadMap()));
        }

        return ending.Status;
    }
}
