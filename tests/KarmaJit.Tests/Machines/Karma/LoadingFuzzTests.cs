using System.Text;
using KarmaJit.Guests;
using KarmaJit.Machines.Karma;
using KarmaJit.Sources;
using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Machines.Karma;

public class LoadingFuzzTests
{
    private const int Rounds = 6000;

    private static readonly string[] Dialects = [null, null, "early", "classic", "framed"];

    private static readonly string[] Pieces =
    [
        "\n", "\n", " ", ",", ":", ";", "#", "\\", "\"", "'", "-", "+", "0x", "0", "9", ".", "p", "e", "(", ")", "/",
        "..", "\0", "\r", "\u00a0", "я", "“", "😀",
        "r15", "main", "nan", "99999999999999999999", "\ninclude ", "\nend ", "\nstring ", "\nchar ", "\ndouble 0x",
        "\nuint64 ", "\nprc 0", "\nload ",
        "\n.word ", "\n.const ", "\n.data ", "\n.stack ", "\n.entry ", "\n.dialect ",
        "\n.equ main ", "\n.space ", "\n.file 1 \"", "\n.loc 1 ", "<<", "*", "~", "EXIT",
    ];

    [Fact]
    public void A_mangled_source_gives_a_program_or_a_diagnostic() => Fuzz(".krm", (random, file) =>
    {
        int at = random.Next(4) == 0 ? 0 : random.Next(file.Count + 1);
        file.RemoveRange(at, Math.Min(random.Next(6), file.Count - at));
        file.InsertRange(
            at,
            random.Next(8) == 0
                ? [(byte)random.Next(256)]
                : Encoding.UTF8.GetBytes(string.Concat(random.GetItems(Pieces, random.Next(4)))));
    });

    [Fact]
    public void A_mangled_image_gives_a_program_or_a_diagnostic() => Fuzz(".a", (random, file) =>
    {
        int at = random.Next(random.Next(2) == 0 ? Math.Min(44, file.Count) : file.Count);
        if (random.Next(8) == 0)
        {
            file.RemoveRange(at + 1, random.Next(file.Count - at));
        }
        else
        {
            file[at] = (byte)(random.Next(3) == 0 ? 239 : random.Next(256));
        }
    });

    private static void Fuzz(string extension, Action<Random, List<byte>> mangle)
    {
        var random = new Random(1);
        (string Path, byte[] Content)[] seeds = [.. KarmaSource.ConformanceCases()
            .Select(path => (path, File.ReadAllBytes(Path.ChangeExtension(path, extension))))];
        int loaded = 0;
        for (int round = 0; round < Rounds; round++)
        {
            (string path, byte[] content) = seeds[random.Next(seeds.Length)];
            List<byte> file = [.. content];
            for (int changes = random.Next(1, 4); changes > 0; changes--)
            {
                mangle(random, file);
            }

            try
            {
                var options =
                    new LoadOptions { Dialect = Dialects[random.Next(Dialects.Length)], ConfineIncludes = true };
                KarmaGuest.Instance.Load(path, [.. file], options with { IsPortable = round % 4 == 0 });
                loaded++;
            }
            catch (DiagnosticException refusal)
            {
                Assert.Contains("error: ", DiagnosticText.Render(refusal.Diagnostics));
                Assert.Equal(65, refusal.Status);
            }
        }

        // The mangling must be mild enough to reach the later stages, and harsh enough to matter.
        Assert.InRange(loaded, Rounds / 50, Rounds * 9 / 10);
    }
}
