using KarmaJit.Engines.Jit;
using KarmaJit.Guests;
using KarmaJit.Machines;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.IO;
using KarmaJit.Runtime.Settings;
using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Machines.Karambit;

public class KarambitFrontEndTests
{
    [Theory]
    [InlineData("LDI R0, 0x20")]
    [InlineData("ADDI R0, 0x20")]
    public void A_rewritten_jump_is_expected_at_each_return_site(string aim) =>
        Assert.Equal("Jump first second", Flows.At("return", SourceText.Karambit.Load($"""
            .org 0x200
                LDI R0, 0x10
                STM R0, 0x301
                JMP return
            .org 0x210
            first:
                {aim}
                STM R0, 0x301
                JMP return
            .org 0x220
            second:
                HLT
            .org 0x300
            return:
                JMP 0x2ff
            """)));

    [Fact]
    public void A_program_that_rewrites_its_operands_stays_compiled()
    {
        LoadedProgram life = ProgramLoader.Load(Checkout.PathOf("samples", "karambit", "life.asm"), new LoadOptions());
        var executable = new Executable(life, new RunSettings { NoSleep = true }, Engine.Jit);
        using Machine machine = executable.Start(new GuestConsole(Stream.Null, Stream.Null, Stream.Null));

        // Of six million instructions.
        Assert.InRange(executable.Run(machine).Interpreted, 1, 100);
        Assert.InRange(executable.Statistics.Regions, 1, 10);
    }
}
