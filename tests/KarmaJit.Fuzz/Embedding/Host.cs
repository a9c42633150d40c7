using System.Runtime.InteropServices;
using KarmaJit.Fuzz.Checking;
using KarmaJit.Fuzz.Generating;
using KarmaJit.Runtime.Hosting;
using KarmaJit.Runtime.Machines.Karma;

namespace KarmaJit.Fuzz.Embedding;

/// <summary>Uses one instance at random, and writes down all that it does and sees.</summary>
internal sealed class Host(SequenceCase sequence, Subject guest, Tally tally)
{
    // Each nested call has a step limit of its own, and each patch may cost a translation.
    private const int MaxCostlyServices = 12;

    // The ends of memory, where a program and its stack are, are looked at after each act; the rest only at the end.
    private const int EndWords = 1 << 12;
    private const int Words = (int)KarmaImage.MemoryWords;

    private readonly uint[] _copy = new uint[EndWords];
    private readonly Dice _dice = sequence.HostDice();
    private readonly KarmaImage _image = sequence.Image;
    private int _costlyServices;
    private int _servedHash;

    /// <summary>The system calls that the host serves, apart from the last.</summary>
    public enum Service
    {
        Compute = 200,
        Scribble,
        Patch,
        CallBack,
        Jump,
        Throw,
        Unserved,
    }

    public List<string> Transcript { get; } = [];

    /// <summary>Whether some call reached the step limit, and so may be endless without one.</summary>
    public bool NeededLimit { get; private set; }

    public void Play()
    {
        foreach (Service service in Enum.GetValues<Service>()[..^1])
        {
            guest.Serve((int)service, register => Serve(service, register));
        }

        // A slice or a token moves an instance to metered code for good, so some sequences have neither.
        Action[] usual = [Call, Call, Call, Call, PatchCode, WriteData, WriteBlock, SetRegister];
        Action[] acts = _dice.OneIn(2) ? usual : [.. usual, RunSlices, RunSlices, RunSlices, CallCancelled];
        for (int left = _dice.Between(4, 24); left > 0; left--)
        {
            _dice.Pick(acts)();
            int ends = HashCode.Combine(Hash(0, EndWords), Hash(Words - EndWords, EndWords));
            guest.Registers.Read(0, _copy.AsSpan(0, KarmaMachine.Registers));
            Note($"  registers {string.Join(' ', _copy.Take(KarmaMachine.Registers))}; memory {ends:x8}; "
                + $"handlers saw {_servedHash:x8}; {guest.Output.Length} bytes written");
        }

        Note($"all memory {Hash(0, Words):x8}; output {Convert.ToHexString(guest.Output.ToArray())}");
    }

    private void Note(string line) => Transcript.Add(line);

    private void Call()
    {
        uint function = _dice.OneIn(10) ? CodeCell() : _dice.Pick(sequence.Functions);
        for (int times = _dice.Pick(1, 1, 2, 5); times > 0; times--)
        {
            uint[] arguments = [.. Enumerable.Range(0, _dice.Between(0, 8)).Select(_ => Value())];
            Note($"call 0x{function:x5} with [{string.Join(' ', arguments)}]");
            try
            {
                Note($"  returned {guest.Call(function, arguments):x16}");
                tally.Add("calls: returned");
            }
            catch (HostException)
            {
                Note("  the handler's exception came through");
                tally.Add("calls: a handler threw");
            }
            catch (Exception ending) when (ending.GetType().Name == nameof(GuestException))
            {
                Note($"  {ending.Message}");
                string outcome = Describe((ending as GuestException)?.Result ?? (object)ending, withSteps: false);
                NeededLimit |= outcome == nameof(RunOutcome.StepLimit);
                tally.Add($"calls: {outcome}");
            }
        }
    }

    private void CallCancelled()
    {
        guest.SetToken(new CancellationToken(canceled: true));
        Call();
        guest.SetToken(default);
    }

    private void RunSlices()
    {
        for (int times = _dice.Between(1, 6); times > 0; times--)
        {
            int steps = _dice.Below(1 << _dice.Between(1, 12));
            Note($"run {steps} steps");
            try
            {
                tally.Add($"slices: {Describe(guest.Run(steps), withSteps: true)}");
            }
            catch (HostException)
            {
                Note("  the handler's exception came through");
            }
        }
    }

    private void PatchCode()
    {
        uint cell = CodeCell();
        uint word = _dice.Below(4) switch
        {
            0 => _image.Words.ElementAtOrDefault((int)cell),
            1 => guest.Memory[CodeCell()],
            2 => guest.Memory[cell] ^ (1u << _dice.Between(20, 22)),
            _ => guest.Memory[cell] + 1,
        };
        Write(cell, word);
        tally.Add("writes: into code");
    }

    private void WriteData()
    {
        uint cell = _dice.OneIn(2)
            ? _image.CodeSize + (uint)_dice.Below(_image.Words.Length - (int)_image.CodeSize + 64)
            : guest.Registers[KarmaMachine.StackPointer] + (uint)_dice.Between(-4, 8);
        Write(cell % KarmaImage.MemoryWords, Value());
        tally.Add("writes: into data");
    }

    private void WriteBlock()
    {
        uint start = CodeCell();
        uint[] block = new uint[_dice.Between(1, 40)];
        guest.Memory.Read(start, block);
        block[_dice.Below(block.Length)]++;
        Note($"write {block.Length} words at 0x{start:x5}");
        guest.Memory.Write(start, block);
        tally.Add("writes: of blocks");
    }

    private void SetRegister()
    {
        (int register, uint value) = (_dice.Below(KarmaMachine.FramePointer), Value());
        Note($"set r{register} to {value}");
        guest.Registers[register] = value;
    }

    private void Serve(Service service, int register)
    {
        tally.Add($"served: {service}");
        for (int i = 0; i < KarmaMachine.Registers; i++)
        {
            _servedHash = HashCode.Combine(_servedHash, guest.Registers[i]);
        }

        uint top = (guest.Registers[KarmaMachine.StackPointer] + 1) % KarmaImage.MemoryWords;
        _servedHash = HashCode.Combine(_servedHash, guest.Memory[top]);
        bool acts = _costlyServices < MaxCostlyServices && _dice.OneIn(3);
        _costlyServices += acts && service != Service.Compute ? 1 : 0;
        switch (service)
        {
            case Service.Compute when register != KarmaMachine.InstructionPointer:
                guest.Registers[_dice.OneIn(4) ? _dice.Below(8) : register] ^= (uint)_dice.Below(4);
                break;
            case Service.Scribble when acts: WriteData(); break;
            case Service.Patch when acts: PatchCode(); break;
            case Service.CallBack when acts: Call(); break;
            case Service.Jump when acts: guest.Registers[KarmaMachine.InstructionPointer] = CodeCell(); break;
            case Service.Throw when acts: throw new HostException();
        }
    }

    private void Write(uint cell, uint word)
    {
        Note($"write {word:x8} at 0x{cell:x5}");
        guest.Memory[cell] = word;
    }

    /// <summary>Notes a <see cref="RunResult"/> or a <see cref="CallException"/>, and returns its outcome.</summary>
    private string Describe(dynamic result, bool withSteps)
    {
        Note($"  {result.Outcome} {result.Status} {(withSteps ? result.Steps : "")}: {result.Messages}");
        return $"{result.Outcome}";
    }

    private uint CodeCell() => (uint)_dice.Below((int)Math.Max(_image.CodeSize, 1));

    private uint Value() => _dice.OneIn(5) ? _dice.Word() : (uint)_dice.Below(12);

    private int Hash(int start, int length)
    {
        var hash = new HashCode();
        for (int end = start + length; start < end; start += EndWords)
        {
            guest.Memory.Read(start, _copy);
            hash.AddBytes(MemoryMarshal.AsBytes(_copy.AsSpan()));
        }

        return hash.ToHashCode();
    }

    private sealed class HostException : Exception;
}
