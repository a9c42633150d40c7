using System.Text;
using KarmaJit.Engines.Jit;
using KarmaJit.Guests;
using KarmaJit.Machines.Nabla;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.IO;
using KarmaJit.Runtime.Settings;
using KarmaJit.Sources;

namespace KarmaJit.Tests.Machines.Nabla;

/// <summary>
/// Damages the recorded cases at random. Each result must be refused with a diagnostic, or run and disassemble like any
/// program.
/// </summary>
public sealed class HostileFileTests
{
    private const int Rounds = 1500;

    private static readonly string[] Pieces =
    [
        "<", ">", ":", ";", "\"", "$", "(", ")", ",", ".", "-", " ", "\n", "\0", "r", "r10", "$-", "(ls)",
        "99999999999999999999", "é", "“", "\u00a0",
        ".raw ", ".string ", ".init ", ".double ", ".file ", "call main\n", "pcall main\n", "yield\n", "<f:", "x:",
    ];

    [Fact]
    public void Damaged_bytecode_is_refused_or_runs() => Check(".bin", (random, file) =>
    {
        int at = random.Next(file.Length);
        byte value = random.Next(2) == 0 ? (byte)random.Next(256) : file[random.Next(file.Length)];
        return random.Next(12) == 0
            ? [.. file[..at], value, .. file[Math.Min(file.Length, at + random.Next(10))..]]
            : [.. file[..at], value, .. file[(at + 1)..]];
    });

    [Fact]
    public void A_damaged_source_is_refused_or_runs() => Check(".asm", (random, file) =>
    {
        int at = random.Next(file.Length);
        return [.. file[..at], .. Encoding.UTF8.GetBytes(Pieces[random.Next(Pieces.Length)]), .. file[Math.Min(
            file.Length, at + random.Next(4))..]];
    });

    private static void Check(string extension, Func<Random, byte[], byte[]> damage)
    {
        byte[][] files = [.. Solace.RecordedCases.Select(name => File.ReadAllBytes(Solace.Recorded(name + extension)))];
        var random = new Random(7);
        int accepted = 0;
        for (int round = 0; round < Rounds; round++)
        {
            byte[] file = files[round % files.Length];
            for (int edits = random.Next(1, 4); edits > 0; edits--)
            {
                file = damage(random, file);
            }

            accepted += IsAccepted(file) ? 1 : 0;
        }

        Assert.InRange(accepted, Rounds / 50, Rounds - (Rounds / 50));
    }

    private static bool IsAccepted(byte[] file)
    {
        LoadedProgram program;
        NablaGuest.Instance.Recognize("test", file);
        try
        {
            program = Solace.Load(file);
        }
        catch (DiagnosticException refusal)
        {
            Assert.Contains("error: ", DiagnosticText.Render(refusal.Diagnostics));
            return false;
        }

        Assert.Equal(program.Image.ToFile(), Solace.Bytecode(Solace.Disassemble(program.Image, program.Map)));
        var executable = new Executable(
            program, new RunSettings { MaxSteps = 300, PrintRegisters = true }, Engine.Interpreter);
        using Machine machine = executable.Start(new GuestConsole(Stream.Null, Stream.Null, Stream.Null));
        executable.Run(machine);
        Assert.Contains("r15=", EndingText.Of(machine, program.Map));
        return true;
    }
}
