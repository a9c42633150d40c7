using System.Security.Cryptography;
using System.Text;
using KarmaJit.Bench.Processes;

namespace KarmaJit.Bench.CrossCompiling;

/// <summary>
/// Keeps what gcc takes minutes to build, under a hash of all that it was made from. It holds other people's code, so
/// it is outside the checkout, where it also serves every other checkout.
/// </summary>
internal static class Cache
{
    private static readonly string Folder = Path.Combine(
        Environment.GetEnvironmentVariable("XDG_CACHE_HOME") is [_, ..] home
            ? home
            : Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".cache"),
        "karmajit-bench");

    /// <summary>The path of what a command makes of its inputs. The command runs only if that is not there.</summary>
    public static string Get(string name, string inputs, Func<string, Launch> command) =>
        Find(name, inputs + $"{command("")}".Replace(Checkout.Root, ""), output =>
        {
            Console.Error.WriteLine($"building {name} in {Path.GetDirectoryName(output)}");
            command(output).Run();
        });

    public static string Put(string name, string text) => Find(name, text, output => File.WriteAllText(output, text));

    private static string Find(string name, string madeFrom, Action<string> build)
    {
        string hash = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(madeFrom)), 0, 8);
        string path = Path.Combine(Directory.CreateDirectory(Path.Combine(Folder, hash)).FullName, name);
        if (!File.Exists(path))
        {
            // A build that is interrupted must not pass for a whole one.
            string partial = $"{path}.{Environment.ProcessId}";
            build(partial);
            File.Move(partial, path, overwrite: true);
        }

        return path;
    }
}
