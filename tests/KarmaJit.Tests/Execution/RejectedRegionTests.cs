using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.IO;
using KarmaJit.Runtime.Settings;
using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Execution;

public class RejectedRegionTests
{
    [Fact]
    public void A_region_that_RyuJIT_rejects_on_its_first_call_is_left_to_the_interpreter()
    {
        var output = new MemoryStream();
        using Machine machine = KarmaSource.Brief("top: addi r0 1 | cmpi r0 9 | jl top | syscall r0 102 | syscall r0 0")
            .Image.Start(new RunSettings(), new GuestConsole(Stream.Null, output, Stream.Null));
        var source = new Rejected();

        Ending ending = new Dispatcher(machine, source).Run();

        Assert.Equal((EndingKind.Exited, 1), (ending.Kind, source.Asked));
        Assert.Equal("9"u8, output.ToArray());
    }

    private sealed unsafe class Rejected : RegionSource
    {
        public int Asked { get; private set; }

        public override int Threshold => 0;

        public override Region Find(Machine machine, out int retryAfter)
        {
            (retryAfter, Asked) = (0, Asked + 1);
            return new Region(machine.Pc, (_, _, _) => throw new InvalidProgramException(), [], [], []);
        }
    }
}
