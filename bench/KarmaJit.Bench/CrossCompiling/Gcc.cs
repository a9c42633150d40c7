using KarmaJit.Bench.Processes;
using KarmaJit.Bench.RiscV;

namespace KarmaJit.Bench.CrossCompiling;

/// <summary>The commands that build C for this machine, for RISC-V, and by way of RISC-V for Karma.</summary>
internal static class Gcc
{
    // Where the data starts, in bytes: at the least, and for a trial in which every address takes the longest code.
    private const int LowestData = 0x10000;
    private const int TrialData = 0x101000;

    public static string[] Packages { get; } = ["gcc-riscv64-unknown-elf", "picolibc-riscv64-unknown-elf", "qemu-user"];

    /// <summary>The files of ours that go into every RISC-V build.</summary>
    public static string[] SupportFiles => [Runtime, Script];

    private static string Runtime => Support("runtime.c");

    private static string Script => Support("link.ld");

    public static string Support(string name) => Checkout.PathOf("bench", "programs", "support", name);

    public static Launch ForHost(string source, string output) =>
        new("gcc", "-O2", "-ffp-contract=off", "-w", source, "-lm", "-o", output);

    public static Launch ForQemu(string[] arguments, string output) =>
        Link(LowestData, ["-O2", "-ffunction-sections", "-w", Runtime, .. arguments], output);

    public static Launch Qemu(string executable) => new("qemu-riscv32", executable);

    /// <summary>Makes an object file that leaves alone the registers for which Karma has no room.</summary>
    public static Launch ForKarma(string[] arguments, bool framed, string output) => Cross(
    [
        "-O2", "-ffixed-t2", "-ffixed-ra", .. Idioms.If(framed, "-ffixed-t1"), "-ffunction-sections", "-fdata-sections",
        "-r", "-nostdlib", "-T/dev/null", "-Wl,--no-gc-sections", "-w", Runtime, .. arguments, "-o", output,
    ]);

    /// <summary>Links what <see cref="ForKarma"/> made, and gives it as Karma assembly.</summary>
    public static string Assembly(string objectFile, bool framed)
    {
        string linked = Path.GetTempFileName();
        try
        {
            // The data follows the code, whose size is known only once it has been linked.
            int size = Translate(TrialData).Instructions;
            int cells = (size + (size / 50) + 1023) & ~1023;
            return Translate(Math.Max(LowestData, 4 * cells)).Write();
        }
        finally
        {
            File.Delete(linked);
        }

        KarmaWriter Translate(int dataStart)
        {
            Link(dataStart, ["-Wl,--emit-relocs", objectFile], linked).Run();
            return new KarmaWriter(ElfReader.Read(linked), framed);
        }
    }

    private static Launch Link(int dataStart, string[] arguments, string output) => Cross(
    [
        "-nostartfiles", $"-Wl,--no-warn-rwx-segments,--defsym=DATA_START={dataStart}", "-T", Script,
        .. arguments, "-lm", "-o", output,
    ]);

    private static Launch Cross(string[] arguments) => new(
        "riscv64-unknown-elf-gcc",
        ["--specs=picolibc.specs", "--picolibc-buildtype=release", "-march=rv32em", "-mabi=ilp32e", .. arguments]);
}
