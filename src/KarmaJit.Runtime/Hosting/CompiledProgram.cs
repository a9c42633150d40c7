using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.IO;
using KarmaJit.Runtime.Programs;
using KarmaJit.Runtime.Settings;

namespace KarmaJit.Runtime.Hosting;

/// <summary>
/// One run of a compiled program. The compiler derives a class from this that knows the regions' methods, and gives it
/// the data: the settings, the image, a table of regions sorted by entry, each region's cells, and the source map.
/// </summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1001", Justification = "The reader is over static data, and holds nothing to release.")]
internal abstract unsafe partial class CompiledProgram(byte* data, int length) : RegionSource
{
    private readonly byte* _data = data;
    private readonly BinaryReader _reader = new(new UnmanagedMemoryStream(data, length));

    /// <summary>Runs the program as the process.</summary>
    public int Main()
    {
        using Machine machine = Start(StandardStream.OpenConsole());
        using var guard = new ProcessGuard(machine);
        return Finish(machine);
    }

    /// <summary>Runs the program on a caller's streams.</summary>
    public int Run(Stream input, Stream output, Stream error)
    {
        ArgumentNullException.ThrowIfNull(input);
        ArgumentNullException.ThrowIfNull(output);
        ArgumentNullException.ThrowIfNull(error);
        using Machine machine = Start(new GuestConsole(input, output, error));
        return Finish(machine);
    }

    public Machine Start(GuestConsole console)
    {
        RunSettings settings = RunSettings.Read(_reader);
        Machine machine = Unpack(_reader.ReadBytes(_reader.ReadInt32())).Start(settings, console);
        ReadTable(machine);
        return machine;
    }

    protected abstract GuestImage Unpack(byte[] packed);

    private int Finish(Machine machine)
    {
        Ending ending = new Dispatcher(machine, this).Run();
        if (EndingText.IsNeeded(machine))
        {
            Explain(machine);
        }

        return ending.Status;
    }

    private void Explain(Machine machine)
    {
        // The last word of the data says where the map is.
        _reader.BaseStream.Position = *(int*)(_data + length - sizeof(int));
        machine.Console.WriteError(EndingText.Of(machine, _reader.ReadBoolean() ? SourceMap.Read(_reader) : null));
    }
}
