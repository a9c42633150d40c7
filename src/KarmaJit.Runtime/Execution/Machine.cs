using System.Runtime.CompilerServices;
using KarmaJit.Runtime.IO;
using KarmaJit.Runtime.Programs;
using KarmaJit.Runtime.Settings;

namespace KarmaJit.Runtime.Execution;

/// <summary>The shape of a machine's memory.</summary>
/// <param name="Cells">How many cells the guest can address.</param>
/// <param name="CellShift">Log2 of a cell's size in bytes.</param>
/// <param name="CodeEnd">
/// Stores below this address are checked against translated code. Code above it is translated too, but checks itself
/// as it runs. Zero if the code lives outside memory.
/// </param>
/// <param name="CodeSize">About how many addresses hold code; it sizes the dispatcher's tables.</param>
internal sealed record MemoryLayout(uint Cells, int CellShift, uint CodeEnd, uint CodeSize)
{
    /// <summary>
    /// Where <see cref="CodeMap"/>'s byte for each cell starts, in bytes from cell 0. The gap lets a wide load start at
    /// the last cell.
    /// </summary>
    public int MarksOffset => (int)(Cells << CellShift) + 16;

    /// <summary>Where a profiled run's counters start, in bytes from cell 0.</summary>
    public int CountersOffset => (MarksOffset + (int)Cells + 23) & ~7;
}

/// <summary>
/// One running guest: its state, its console and its interpreter. Registers lie just below memory in one native block,
/// so compiled code reaches everything from a single pointer.
/// </summary>
internal abstract unsafe partial class Machine : IDisposable
{
    /// <summary>
    /// The room for registers below memory. A guest may use the offsets below <see cref="ReservedOffset"/>.
    /// </summary>
    public const int StateBytes = 256;
    public const int ReservedOffset = StateBytes - 24;

    /// <summary>Eight bytes that are always zero, which RyuJIT cannot know.</summary>
    public const int ZeroOffset = ReservedOffset;

    /// <summary>In a profiled run, the start of the block that compiled code was in when it left.</summary>
    public const int BlockStartOffset = StateBytes - 16;
    public const int FuelOffset = StateBytes - 8;

    /// <summary>The room for a profiled run's counters. Pages that nothing touches cost nothing.</summary>
    public const int MaxCounters = 1 << 21;

    private Pages _pages;
    private GuestErrors? _errors;
    private uint _watchedEnd;
    private Action<uint, int>? _writeObserver;

    protected Machine(GuestImage image, MemoryLayout layout, RunSettings settings, GuestConsole console)
    {
        Image = image;
        Layout = layout;
        Settings = settings;
        Deadline = new Deadline(settings);
        Console = console;
        Output = new GuestOutput(console, settings.MaxOutput, Deadline);
        Input = new GuestInput(console, Output, Deadline);
        int counters = console.IsProfiled ? MaxCounters * sizeof(long) : 0;
        _pages = new Pages(StateBytes + layout.CountersOffset + counters, isAlone: console.IsStandard);
        State = _pages.Start;
        Memory = State + StateBytes;
        AllocateHeat();
        _watchedEnd = layout.CodeEnd;
        Code = new CodeMap(this);
    }

    ~Machine() => Dispose(disposing: false);

    public GuestImage Image { get; }

    public MemoryLayout Layout { get; }

    public RunSettings Settings { get; private set; }

    public GuestConsole Console { get; }

    public GuestInput Input { get; }

    public GuestOutput Output { get; }

    public GuestErrors Errors => _errors ??= new GuestErrors(Console, Deadline);

    public Deadline Deadline { get; }

    public CodeMap Code { get; }

    public byte* State { get; private set; }

    public byte* Memory { get; private set; }

    public Span<byte> MemoryBytes => new(Memory, (int)(Layout.Cells << Layout.CellShift));

    /// <summary>The address of the next instruction.</summary>
    public abstract uint Pc { get; set; }

    /// <summary>How many more instructions may begin before control returns to the dispatcher.</summary>
    public ref long Fuel => ref *(long*)(State + FuelOffset);

    /// <summary>Null while the guest runs.</summary>
    public Ending? Ending { get; set; }

    public abstract int RegisterCount { get; }

    public abstract int RegisterBytes { get; }

    /// <summary>The flags as the machine's specification lays them out; zero if it has none.</summary>
    public virtual uint Flags => 0;

    /// <summary>Whether a read has failed in a way that spoils later ones. A debugger that goes back sets it.</summary>
    public virtual bool HasReadFailed { get => false; set { } }

    /// <summary>
    /// Whether the machine is in a state that compiled code does not model, so that only the interpreter may go on.
    /// </summary>
    public virtual bool NeedsInterpreter => false;

    /// <summary>The dispatcher that is running this machine, through which compiled code calls other regions.</summary>
    public Dispatcher? Dispatcher { get; set; }

    /// <summary>Told the address and the number of cells before each store that the interpreter makes.</summary>
    public Action<uint, int>? WriteObserver
    {
        get => _writeObserver;
        set
        {
            _writeObserver = value;
            _watchedEnd = value is null ? Layout.CodeEnd : uint.MaxValue;
        }
    }

    public abstract ulong GetRegister(int index);

    public abstract void SetRegister(int index, ulong value);

    /// <summary>
    /// Executes instructions, a unit of <see cref="Fuel"/> each, until the fuel is gone, the run has an
    /// <see cref="Ending"/>, or a taken jump lands where <see cref="IsHot"/> holds.
    /// </summary>
    public abstract void Interpret();

    /// <summary>The instruction at an address as assembly text, or null if there is none to fetch.</summary>
    public abstract string? InstructionAt(uint address);

    /// <summary>The same for people: with the names that a map has, and with addresses as messages show them.</summary>
    public virtual string? NamedInstructionAt(uint address, SourceMap? map) => InstructionAt(address);

    /// <summary>Whether a register always holds an address, and so is shown as one.</summary>
    public virtual bool HoldsAddress(int register) => false;

    /// <summary>The values that the instruction at an address works on, such as <c>r0=120 r2=0</c>.</summary>
    public virtual string OperandsAt(uint address) => "";

    /// <summary>
    /// The addresses of the calls that are under way, innermost first, as far as they can be recovered.
    /// </summary>
    public virtual IEnumerable<uint> Backtrace() => [];

    /// <summary>How many cells a <see cref="Backtrace"/> would search, where calls do not link to each other.</summary>
    public virtual long CellsToSearch => 0;

    /// <summary>Executes one instruction.</summary>
    public void Step()
    {
        Fuel = 1;
        Interpret();
    }

    /// <summary>Gives the registers that <see cref="RunSettings.Presets"/> names their values.</summary>
    public void ApplyPresets()
    {
        foreach (RegisterPreset preset in Settings.Presets)
        {
            SetRegister(preset.Register, preset.Value);
        }
    }

    /// <summary>
    /// Lets the machine go on for another call by its host, with its limits and its streams begun afresh.
    /// </summary>
    /// <param name="settings">They may differ from the earlier ones only in limits, cancellation and counting.</param>
    public void Renew(RunSettings settings)
    {
        Settings = settings;
        Ending = null;
        Deadline.Renew(settings);
        Output.Renew(settings.MaxOutput);
        Input.Renew();
    }

    /// <summary>Tells the user something on the error stream, after the output so far.</summary>
    public void Note(string message)
    {
        Output.Flush();
        Errors.Write("karma: " + message + "\n");
    }

    public void Dispose()
    {
        // Only under a deadline do the streams have threads, which would otherwise idle for a while.
        if (Deadline.IsSet)
        {
            Input.Close();
            Output.Close();
            _errors?.Close();
        }

        Dispose(disposing: true);
        GC.SuppressFinalize(this);
    }

    protected virtual void Dispose(bool disposing)
    {
        _pages.Free();
        _pages = default;
        State = Memory = null;
    }

    /// <summary>The interpreter calls this before every store, so that stale translations are retired.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected void BeforeStore(uint address, int cells, ulong value)
    {
        if (address < _watchedEnd)
        {
            BeforeWatchedStore(address, cells, value);
        }
    }

    /// <summary>Writes guest output, or writes what the limit allows, ends the run and returns false.</summary>
    protected bool Write(uint address, ReadOnlySpan<byte> bytes)
    {
        if (Output.TryWrite(bytes))
        {
            return true;
        }

        Output.WriteUpToLimit(bytes);
        EndOutput(address);
        return false;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void BeforeWatchedStore(uint address, int cells, ulong value)
    {
        _writeObserver?.Invoke(address, cells);
        Code.BeforeStore(address, cells, value);
    }
}
