using KarmaJit.Bench.Processes;

namespace KarmaJit.Bench.CrossCompiling;

/// <summary>One of Csmith's programs, on every engine and in both dialects, judged by QEMU.</summary>
internal sealed class CsmithTrial(Toolbox tools, uint seed)
{
    // Csmith does not promise that a program ends. Nearly all that do take milliseconds.
    private static readonly TimeSpan QemuLimit = TimeSpan.FromSeconds(1);

    // Room for the interpreter to be a hundred times slower than QEMU.
    private static readonly TimeSpan KarmaLimit = TimeSpan.FromMinutes(2);

    // Each level gives code of another style.
    private static readonly string[] Levels = ["-O0", "-O1", "-O2", "-Os", "-O3"];

    private static readonly string[] Engines = ["interpreter", "jit", "auto"];

    public string Folder { get; } = Toolbox.Scratch($"csmith-{seed}");

    private string Level => Levels[seed % Levels.Length];

    private string[] Sources => [Level, "-I/usr/include/csmith", $"-I{Folder}", Gcc.Support("csmith.c")];

    /// <summary>Whether QEMU finished, so that there was something to compare with.</summary>
    /// <exception cref="BenchException">A command failed or disagreed. Its files are left in the folder.</exception>
    public bool Run()
    {
        Directory.CreateDirectory(Folder);
        File.WriteAllText(In("platform.info"), "integer size = 4\npointer size = 4\n");
        (new Launch("csmith", "--seed", $"{seed}", "--no-argc", "-o", "random.c") { Folder = Folder }).Run();
        Gcc.ForQemu(Sources, In("random.riscv")).Run();
        Measurement expected = (Gcc.Qemu(In("random.riscv")) with { Limit = QemuLimit }).Run();
        if (!expected.IsCutOff)
        {
            Check("classic", expected);
            Check("framed", expected);
        }

        Directory.Delete(Folder, recursive: true);
        return !expected.IsCutOff;
    }

    public override string ToString() => $"seed {seed} ({Level})";

    private void Check(string dialect, Measurement expected)
    {
        var (objectFile, source, dll) = (In($"{dialect}.o"), In($"{dialect}.krm"), In($"{dialect}.dll"));
        Gcc.ForKarma(Sources, dialect == "framed", objectFile).Run();
        File.WriteAllText(source, Gcc.Assembly(objectFile, dialect == "framed"));
        Array.ForEach(Engines, engine => Compare(tools.Karma("run", source, "--engine", engine), expected));
        Finish(tools.Karma("compile", source, "-o", dll));
        Compare(new Launch("dotnet", dll), expected);
    }

    private static void Compare(Launch launch, Measurement expected)
    {
        Measurement result = Finish(launch);
        if (result.Output != expected.Output)
        {
            throw new BenchException(
                $"the output of '{launch}' (ending {result.LastLine}) is not QEMU's (ending {expected.LastLine})");
        }
    }

    private static Measurement Finish(Launch launch) =>
        (launch with { Limit = KarmaLimit }).Run() is { IsCutOff: false } result
            ? result
            : throw new BenchException($"'{launch}' did not end in {KarmaLimit.TotalSeconds} s");

    private string In(string name) => Path.Combine(Folder, name);
}
