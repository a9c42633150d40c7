using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.IO;

namespace KarmaJit.Runtime.Machines.Karma;

// The halt instruction, which waits for a signal.
internal sealed partial class KarmaMachine
{
    private bool Halt()
    {
        // Empty cells, the type words of constants and return addresses all decode as halt. Waiting at one of those
        // would hide a mistake.
        if (_at >= _image.CodeSize)
        {
            return Fail(Cause.PastTheCode);
        }

        if (TryBlameBuriedInstruction())
        {
            return false;
        }

        if (Settings.Unattended)
        {
            const string Why = "halt waits for a signal that nobody will send";
            Ending = new Ending(EndingKind.TimeLimit, ExitStatus.Limit, _at, Why) { Help = HowToEnd };
            return false;
        }

        using var signal = new WakeSignal();
        Note($"halt at {Image.FormatAddress(_at)}: waiting for {WakeSignal.Description}; {HowToEnd}");
        if (!Deadline.Wait(signal.Received))
        {
            Interrupt(_at);
        }

        return Ending is null;
    }
}
