using System.CommandLine;
using KarmaJit.Bench.CrossCompiling;
using KarmaJit.Bench.Processes;

namespace KarmaJit.Bench;

/// <summary>Runs a range of Csmith's programs, and tells where Karma and QEMU disagree.</summary>
internal sealed class CsmithCommand : Command
{
    private readonly Option<int> _count = new("--count")
    {
        Description = "How many programs to try.",
        DefaultValueFactory = _ => 100,
    };

    private readonly Option<uint> _seed = new("--seed")
    {
        Description = "The first program's seed. The others count up from it.",
        DefaultValueFactory = _ => 1,
    };

    private readonly Option<FileInfo> _karma = new("--karma")
    {
        Description = "A published karma to test, instead of publishing one.",
    };

    public CsmithCommand()
        : base("csmith", "Runs random C programs on every engine, and compares their output with QEMU's.")
    {
        Array.ForEach<Option>([_count, _seed, _karma.AcceptExistingOnly()], Add);
        SetAction(Execute);
    }

    private int Execute(ParseResult arguments)
    {
        Toolbox tools;
        try
        {
            Packages.Require(["csmith", "libcsmith-dev", .. Gcc.Packages]);
            tools = new Toolbox(arguments.GetValue(_karma)?.FullName);
        }
        catch (BenchException failure)
        {
            Console.Error.WriteLine($"csmith: {failure.Message}");
            return 1;
        }

        (int agreed, int skipped, int failed) = (0, 0, 0);
        for (int i = 0; i < arguments.GetValue(_count); i++)
        {
            var trial = new CsmithTrial(tools, arguments.GetValue(_seed) + (uint)i);
            try
            {
                bool judged = trial.Run();
                (agreed, skipped) = judged ? (agreed + 1, skipped) : (agreed, skipped + 1);
                Console.WriteLine($"{trial}: {(judged ? "agrees" : "skipped, as it runs too long under QEMU")}");
            }
            catch (BenchException failure)
            {
                Console.WriteLine($"{trial}: FAILED, and kept in {trial.Folder}\n{failure.Message}");
                failed++;
            }
        }

        Console.WriteLine($"{agreed} agreed, {failed} failed, {skipped} skipped");
        return failed == 0 && agreed > 0 ? 0 : 1;
    }
}
