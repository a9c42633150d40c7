using System.Runtime.InteropServices;

namespace KarmaJit.Engines.Aot;

/// <summary>On Linux, .NET takes its hashes from OpenSSL, and aborts the process if it finds none.</summary>
internal static class OpenSsl
{
    private const string Shim = "libSystem.Security.Cryptography.Native.OpenSsl";

    /// <param name="purpose">What needs a hash, as the subject of a sentence.</param>
    /// <exception cref="PlatformNotSupportedException">A hash would end the process.</exception>
    public static void Require(string purpose)
    {
        if (OperatingSystem.IsLinux() && IsMissing())
        {
            throw new PlatformNotSupportedException(
                $"{purpose} needs OpenSSL, which is not installed; install the package libssl3 or openssl-libs");
        }
    }

    // Only .NET's own shim knows which versions it takes. Where it cannot be asked, the hash is left to try.
    private static bool IsMissing()
    {
        try
        {
            return CryptoNative_OpenSslAvailable() == 0;
        }
        catch (TypeLoadException)
        {
            return false;
        }
    }

    // A standalone karma has the shim linked in, where an import finds it and NativeLibrary does not.
    [DllImport(Shim)]
    private static extern int CryptoNative_OpenSslAvailable();
}
