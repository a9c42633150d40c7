using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.IO;

namespace KarmaJit.Runtime.Machines.Karma;

// The halt instruction, which waits for a signal.
internal sealed partial class KarmaMachine
{
    private bool Halt()
    {
        // Empty cells and the type words of constants decode as halt; waiting there would hide a mistake.
        if (_at >= _image.CodeSize)
        {
            return Fail(Cause.PastTheCode);
        }

        if (Settings.Unattended)
        {
            Ending = new Ending(EndingKind.TimeLimit, ExitStatus.Limit, _at, "halt waits for a signal that nobody will send");
            return false;
        }

        using var signal = new WakeSignal();
        Note($"halt at {Image.FormatAddress(_at)}: waiting for {WakeSignal.Description}");
        if (!Deadline.Wait(signal.Received))
        {
            Interrupt(_at);
        }

        return Ending is null;
    }
}
