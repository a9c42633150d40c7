using KarmaJit.Guests;
using KarmaJit.Machines.Karma.Calling;
using KarmaJit.Sources;

namespace KarmaJit;

/// <summary>
/// A Karma machine that keeps its memory between calls. One thread at a time may use it. The instances of a program
/// share its compiled code, and nothing else.
/// </summary>
public sealed partial class KarmaInstance : IDisposable
{
    private readonly JitInstance _instance;
    private readonly FunctionFinder _finder;

    internal KarmaInstance(LoadedProgram program, JitInstance instance)
    {
        _instance = instance;
        _finder = new FunctionFinder(program, address => instance.Memory[address]);
        Memory = new GuestWords(instance.Memory);
        Registers = new GuestWords(instance.Registers);
    }

    /// <summary>The 2^20 cells.</summary>
    public GuestWords Memory { get; }

    /// <summary>r0 to r15: in a handler those of the system call, and otherwise those of the paused program.</summary>
    public GuestWords Registers { get; }

    /// <summary>Stops each call and run that starts from now on. Replace a cancelled token to go on.</summary>
    public CancellationToken CancellationToken
    {
        get => _instance.Settings.Cancellation;
        set => _instance.Settings = _instance.Settings with { Cancellation = value };
    }

    /// <summary>The address that a label of the source stands for.</summary>
    /// <exception cref="ArgumentException">There is no such label.</exception>
    public uint AddressOf(string label)
    {
        ArgumentNullException.ThrowIfNull(label);
        return Found(() => _finder.AddressOf(label));
    }

    /// <summary>Serves a system call that Karma does not define.</summary>
    /// <param name="code">The number in the <c>syscall</c> instruction.</param>
    /// <param name="handler">
    /// Gets the number of the register that the instruction names. It may use the memory and the registers, and call
    /// functions. What it throws reaches the host's caller. Null leaves the system call unserved, so that it faults.
    /// </param>
    /// <exception cref="ArgumentOutOfRangeException">The code is Karma's own, or fits no instruction.</exception>
    public void Serve(int code, Action<int>? handler) => _instance.Serve(code, handler);

    /// <summary>
    /// Runs the program itself, from its entry or from where it paused. It pauses with
    /// <see cref="RunOutcome.StepLimit"/>, and also at a timeout or a cancellation. Any other result is final, and is
    /// returned again.
    /// </summary>
    /// <param name="steps">The most instructions to execute before pausing.</param>
    /// <exception cref="InvalidOperationException">A handler called this.</exception>
    public RunResult Run(long steps = long.MaxValue) => _instance.Run(steps);

    /// <summary>
    /// Copies all that decides what the guest does next: its memory, registers and flags, how far its run has got, and
    /// the input that it has read ahead. Options, handlers and streams are not part of that.
    /// </summary>
    /// <returns>What <see cref="Restore"/> takes, in this release and in every later one.</returns>
    /// <exception cref="InvalidOperationException">A call is under way, or a stream has thrown in a run.</exception>
    public byte[] Save() => _instance.Save(SavedState.Of);

    /// <summary>Makes this guest an exact copy of the one that was saved.</summary>
    /// <param name="state">What <see cref="Save"/> gave, for any instance of the same program.</param>
    /// <exception cref="ArgumentException">It is something else, or damaged. The guest stays as it was.</exception>
    /// <exception cref="InvalidOperationException">A call is under way.</exception>
    public void Restore(byte[] state)
    {
        ArgumentNullException.ThrowIfNull(state);
        _instance.Restore(machine => SavedState.Apply(state, machine, _instance.Memory));
    }

    /// <summary>Frees the memory: at once or, if a call is under way, when that ends. The streams stay open.</summary>
    public void Dispose() => _instance.Dispose();

    private static uint Found(Func<uint> find)
    {
        try
        {
            return find();
        }
        catch (DiagnosticException refusal)
        {
            string help = refusal.Diagnostics[0].Help is { } text ? "; " + text : "";
            string sentence = char.ToUpperInvariant(refusal.Message[0]) + refusal.Message[1..] + help;
            throw new ArgumentException(sentence.EndsWith('?') ? sentence : sentence + ".");
        }
    }
}
