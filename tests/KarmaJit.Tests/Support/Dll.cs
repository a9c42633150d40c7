using KarmaJit.Fuzz.Checking;
using KarmaJit.Fuzz.Generating;
using KarmaJit.Translation;

namespace KarmaJit.Tests.Support;

internal static class Dll
{
    /// <summary>Compiles a Karma program, and counts its steps and those of them that it interprets.</summary>
    public static (long Steps, long Interpreted) Count(
        string source, string input, long maxSteps, TranslationOptions options, string dialect = null)
    {
        var program = new GeneratedProgram(source.Split('\n')) { Input = input, Dialect = dialect };
        var run = new FuzzCase(Generator.Named("karma"), program) { MaxSteps = maxSteps, Options = options };
        using KarmaJit.Fuzz.Checking.Outcome outcome = new Runner(run).Dll(run.Settings, new Tally());
        return (outcome.Steps!.Value, outcome.Interpreted);
    }
}
