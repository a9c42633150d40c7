using System.Runtime.Loader;

namespace KarmaJit.Tests.Support;

internal static class Exported
{
    /// <summary>Compiles a source to a class with some exports, and loads it.</summary>
    public static Type ClassOf(string source, string exports)
    {
        using var folder = new TempFolder();
        string dll = folder.PathOf("exported.dll");
        Assert.Equal(
            new(0, "", ""), Command.Run("compile", folder.Write("guest.krm", source), "-o", dll, "--export", exports));
        return new AssemblyLoadContext(null).LoadFromStream(new MemoryStream(File.ReadAllBytes(dll))).GetType("Guest");
    }
}
