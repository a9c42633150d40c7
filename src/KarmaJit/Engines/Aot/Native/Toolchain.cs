using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.InteropServices;
using KarmaJit.Runtime;
using KarmaJit.Sources;

namespace KarmaJit.Engines.Aot.Native;

/// <summary>An option that has the SDK make machine code, and the compiler that the SDK fetches for it.</summary>
internal sealed record Purpose(string Option, string Compiler, string Product)
{
    public static Purpose Native { get; } = new("--native", "the Native AOT compiler", "executable");

    public static Purpose ReadyToRun { get; } = new("--ready-to-run", "crossgen2", "precompiled assembly");
}

/// <summary>The .NET SDK, and the linker if Native AOT is to use it. Every refusal says what to install.</summary>
internal sealed class Toolchain
{
    private readonly string _dotnet;
    private readonly Purpose _purpose;

    private Toolchain(string dotnet, Purpose purpose)
    {
        _dotnet = dotnet;
        _purpose = purpose;
    }

    private static string LinkerHelp =>
        OperatingSystem.IsWindows() ? "install Visual Studio's \"Desktop development with C++\" workload"
        : OperatingSystem.IsMacOS() ? "install the Xcode command line tools with 'xcode-select --install'"
        : "install clang or gcc, for example with 'sudo apt-get install clang'";

    /// <param name="searchPath">The value of PATH.</param>
    /// <param name="purpose">What it is wanted for.</param>
    /// <exception cref="DiagnosticException">The SDK or the linker is missing.</exception>
    public static Toolchain Find(string? searchPath, Purpose purpose)
    {
        string[] folders = (searchPath ?? "").Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries);

        // On Windows the SDK looks for the linker itself, among Visual Studio's folders.
        if (purpose == Purpose.Native && !OperatingSystem.IsWindows()
            && !Programs("clang", folders).Concat(Programs("gcc", folders)).Any())
        {
            throw Missing(purpose, "a linker", LinkerHelp);
        }

        string ownInstallation =
            Path.GetFullPath(Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "..", "..", ".."));
        return FindSdk([.. folders, ownInstallation], purpose);
    }

    public static Toolchain FindSdk(string[] folders, Purpose purpose) =>
        Programs("dotnet", folders).Select(dotnet => new Toolchain(dotnet, purpose))
            .FirstOrDefault(toolchain => toolchain.HasSdk())
            ?? throw Missing(
            purpose,
                $"the .NET {NativeProject.FrameworkMajor} SDK",
                "install it from https://dot.net/download, and put 'dotnet' on the PATH");

    /// <summary>Publishes the project in a folder.</summary>
    /// <exception cref="DiagnosticException">The build failed.</exception>
    public void Publish(string folder, string outputFolder)
    {
        (bool succeeded, string[] log) = Run(
            folder, "publish", "--output", outputFolder, "--use-current-runtime", "--disable-build-servers",
            "--nologo", "--verbosity", "quiet", "-noAutoResponse");
        if (succeeded)
        {
            return;
        }

        string first = Array.Find(log, line => line.Contains("error", StringComparison.OrdinalIgnoreCase))
            ?? log.LastOrDefault("");
        throw first switch
        {
            _ when first.Contains("Platform linker", StringComparison.Ordinal) =>
                Missing(_purpose, "a linker", LinkerHelp),
            _ when first.Contains("error NU1", StringComparison.Ordinal) =>
                Missing(_purpose, $"{_purpose.Compiler}, which the SDK fetches from NuGet once", first),
            _ => new DiagnosticException(
                ExitStatus.Unavailable,
                DiagnosticException.Command,
                $"the SDK could not build the {_purpose.Product}",
                first),
        };
    }

    private static IEnumerable<string> Programs(string name, string[] folders) =>
        folders.Select(folder => Path.Join(folder, OperatingSystem.IsWindows() ? name + ".exe" : name))
            .Where(File.Exists)
            .Select(Path.GetFullPath);

    private static DiagnosticException Missing(Purpose purpose, string what, string help) =>
        new(ExitStatus.Unavailable, DiagnosticException.Command, $"{purpose.Option} needs {what}", help);

    private bool HasSdk() => Run(Path.GetTempPath(), "--list-sdks").Log
        .Any(line => int.TryParse(line.Split('.')[0], out int major) && major >= NativeProject.FrameworkMajor);

    private (bool Succeeded, string[] Log) Run(string folder, params string[] arguments)
    {
        var start = new ProcessStartInfo(_dotnet, arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        start.Environment["DOTNET_CLI_UI_LANGUAGE"] = "en";
        try
        {
            using Process process = Process.Start(start)!;
            Task<string> errors = process.StandardError.ReadToEndAsync();
            string log = process.StandardOutput.ReadToEnd() + errors.GetAwaiter().GetResult();
            process.WaitForExit();
            return (process.ExitCode == 0,
                log.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries));
        }
        catch (Win32Exception failure)
        {
            return (false, [failure.Message]);
        }
    }
}
