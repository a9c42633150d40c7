using System.Runtime.InteropServices;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.Settings;

namespace KarmaJit.Runtime.Machines.Karambit;

/// <summary>
/// Keys from a terminal, as they are pressed and without echo. <see cref="Console"/> switches the terminal's line mode
/// off, and back on when the process exits or dies of a signal.
/// </summary>
internal sealed class TerminalKeyboard : Keyboard
{
    private const char EndOfTransmission = '\x04';

    private readonly Machine _machine;
    private readonly PosixSignalRegistration _quit;
    private string _pending = "";
    private bool _hasEnded;
    private bool _wasInterrupted;

    public TerminalKeyboard(Machine machine)
    {
        _machine = machine;
        machine.Console.Terminating += Terminal.ResetKeypad;
        _quit = PosixSignalRegistration.Create(PosixSignal.SIGQUIT, _ => Terminal.ResetKeypad());
    }

    public override bool WasInterrupted => _wasInterrupted;

    public override int Read()
    {
        while (_pending.Length == 0 && !_hasEnded)
        {
            _machine.Output.Flush();

            // A blocking read cannot be cancelled, so at the deadline it is left behind.
            Task<string?> press = Task.Run(WaitForPress);
            _wasInterrupted = !_machine.Deadline.Wait(press);
            string? characters = _wasInterrupted ? null : press.GetAwaiter().GetResult();
            _hasEnded = characters is null;
            _pending = characters ?? "";
        }

        if (_hasEnded)
        {
            return End;
        }

        char key = _pending[0];
        _pending = _pending[1..];
        return key;
    }

    public override void Release()
    {
        _quit.Dispose();
        _machine.Console.Terminating -= Terminal.ResetKeypad;
        Terminal.ResetKeypad();
    }

    /// <summary>The characters that the next key would have put into a pipe, or null at the end of the input.</summary>
    private static string? WaitForPress()
    {
        try
        {
            return Console.ReadKey(intercept: true) switch
            {
                { Key: ConsoleKey.Enter } => "\n",
                { Key: ConsoleKey.UpArrow } => "\e[A",
                { Key: ConsoleKey.DownArrow } => "\e[B",
                { Key: ConsoleKey.RightArrow } => "\e[C",
                { Key: ConsoleKey.LeftArrow } => "\e[D",
                { KeyChar: EndOfTransmission } => null,
                { KeyChar: '\0' } => "",
                var key => key.KeyChar.ToString(),
            };
        }
        catch (IOException)
        {
            return null;
        }
    }
}
