using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using KarmaJit.Translation;

namespace KarmaJit.Tests.Support;

internal static class Verification
{
    /// <summary>Every translation in every test is verified after each pass, and has to succeed.</summary>
    [ModuleInitializer]
    [SuppressMessage("Usage", "CA2255", Justification = "No test may be able to forget it.")]
    public static void SwitchOn() => TranslationOptions.AlwaysVerifies = true;
}
