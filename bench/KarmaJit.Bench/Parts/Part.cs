using KarmaJit.Bench.Reporting;

namespace KarmaJit.Bench.Parts;

/// <summary>
/// One question about speed. Its answer is the section of the performance page that is marked with its name.
/// </summary>
internal abstract class Part(string name)
{
    public string Name { get; } = name;

    /// <exception cref="BenchException">A command failed, or outputs differ.</exception>
    public abstract Section Measure(Workbench bench);
}
