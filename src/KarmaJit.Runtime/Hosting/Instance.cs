using System.Runtime.CompilerServices;
using System.Text;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.Machines.Karma;
using KarmaJit.Runtime.Settings;

namespace KarmaJit.Runtime.Hosting;

/// <summary>
/// A Karma machine that outlives its calls. The library and a compiled class both stand on this, and differ in where
/// their code comes from and in how they report an ending. Its error stream has to be a <see cref="MemoryStream"/>.
/// </summary>
/// <typeparam name="TResult">What the host is told of an ending.</typeparam>
internal abstract partial class Instance<TResult> : IDisposable
    where TResult : class
{
    private readonly KarmaMachine _machine;
    private readonly MemoryPressure _pressure;
    private readonly MemoryStream _notes;
    private readonly uint _firstFramePointer;
    private readonly uint _firstStackPointer;
    private RunSettings _settings;
    private Dispatcher _dispatcher = null!;
    private bool _needsRenewal = true;

    protected Instance(KarmaMachine machine)
    {
        machine.ApplyPresets();
        machine.AdmitHost();
        _machine = machine;
        _pressure = new MemoryPressure(machine.MemoryBytes.Length);
        _notes = (MemoryStream)machine.Console.Error;
        Memory = Words.MemoryOf(machine);
        Registers = Words.RegistersOf(machine);
        _firstFramePointer = Registers[KarmaMachine.FramePointer];
        _firstStackPointer = Registers[KarmaMachine.StackPointer];

        // The process's signals belong to the host, so nothing could wake a halted guest.
        _settings = machine.Settings with { Unattended = true };
    }

    public Words Memory { get; }

    public Words Registers { get; }

    /// <summary>The limits and the token of the calls to come.</summary>
    public RunSettings Settings
    {
        get => _settings;

        // Code that counts its steps is slower, so it is taken only when needed. Then it is kept, or a host that
        // alternates would have everything installed anew each time.
        set => (_settings, _needsRenewal) = (value with { CountSteps = _settings.IsMetered || value.IsMetered }, true);
    }

    /// <summary>Calls a function, and puts the registers back as they were.</summary>
    /// <param name="function">Its address.</param>
    /// <param name="arguments">The words of its arguments, the first one first and a double's low word first.</param>
    /// <param name="words">How many there are.</param>
    /// <returns>r0, with r1 above it.</returns>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public unsafe ulong Call(uint function, uint* arguments, int words)
    {
        if (!TryEnter())
        {
            return CallFromHandler(function, new ReadOnlySpan<uint>(arguments, words));
        }

        try
        {
            if (_needsRenewal || _machine.HasRead)
            {
                Renew();
                _machine.RenewScanner();
            }

            return Execute(function, new ReadOnlySpan<uint>(arguments, words));
        }
        finally
        {
            Leave();
        }
    }

    public void Serve(int code, Action<int>? handler)
    {
        const int Reach = 1 << 19;
        if (code is < -Reach or >= Reach || Enum.IsDefined((Syscall)code))
        {
            throw new ArgumentOutOfRangeException(
                nameof(code),
                $"A host cannot serve system call {code}: the codes are {-Reach} to {Reach - 1}, "
                + "and 0 and 100 to 105 are Karma's own.");
        }

        _machine.Serve(code, _isDisposed ? throw Words.Disposed() : handler);
    }

    /// <summary>
    /// Where compiled code comes from. It is asked again if the steps have to be counted from now on.
    /// </summary>
    protected abstract RegionSource? SourceFor(RunSettings settings);

    /// <summary>Reports the machine's <see cref="Machine.Ending"/>.</summary>
    protected abstract TResult Describe(Machine machine, long? steps, string notes);

    /// <summary>What a call throws that ended without returning.</summary>
    protected abstract Exception Failure(Machine machine, TResult result);

    /// <summary>Lets go of whatever may still read the machine, which is about to be freed.</summary>
    protected virtual void Close()
    {
    }

    // Most calls leave nothing to renew, and doing it anyway would be a third of a short one's time.
    private void Renew()
    {
        _needsRenewal = Math.Min(_settings.TimeoutMilliseconds, _settings.MaxOutput) != RunSettings.Unlimited;
        bool needsOtherCode = _dispatcher is null || _machine.Settings.IsMetered != _settings.IsMetered;
        _machine.Renew(_settings);
        if (_notes.Length > 0)
        {
            _notes.SetLength(0);
        }

        if (needsOtherCode)
        {
            _machine.Code.RetireAll();
            _dispatcher = new Dispatcher(_machine, SourceFor(_settings));
            _dispatcher.Prepare();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong Execute(uint function, ReadOnlySpan<uint> arguments)
    {
        KarmaMachine machine = _machine;
        KarmaMachine.Context caller = machine.Processor;
        try
        {
            if (machine.EnterFunction(function, arguments))
            {
                _dispatcher.Allow(machine.Settings.MaxSteps);
                _dispatcher.RunFrom(function, KarmaMachine.HostReturn);
            }
            else
            {
                _dispatcher.Budget = default;
            }

            machine.Output.Flush();
            if (machine.Ending is not null || machine.Output.Failure is not null)
            {
                ThrowUnlessReturned(function);
            }

            return machine.Processor[0] | ((ulong)machine.Processor[1] << 32);
        }
        finally
        {
            machine.Ending = null;
            machine.Processor = caller;
        }
    }

    private void ThrowUnlessReturned(uint function)
    {
        _needsRenewal = true;
        _machine.TakeThrown()?.Throw();

        // A function that skips frames on its way out passes regions that wait for other addresses, and so is stopped
        // at the host's instead of seen to arrive.
        if (_machine.Ending is null or { Address: KarmaMachine.HostReturn })
        {
            if (_machine.Output.Failure is null)
            {
                return;
            }

            _machine.EndOutput(function);
        }

        throw Failure(_machine, Finish());
    }

    private TResult Finish()
    {
        _machine.Finish();
        return Describe(_machine, _dispatcher.Steps, Encoding.UTF8.GetString(_notes.ToArray()));
    }
}
