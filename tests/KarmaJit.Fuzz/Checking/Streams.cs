using System.Text;

namespace KarmaJit.Fuzz.Checking;

/// <summary>The console of one run.</summary>
internal sealed record Streams(MemoryStream Input, MemoryStream Output, MemoryStream Error)
{
    public static Streams For(FuzzCase fuzzCase) =>
        new(new(Encoding.UTF8.GetBytes(fuzzCase.Program.Input)), new(), new());
}
