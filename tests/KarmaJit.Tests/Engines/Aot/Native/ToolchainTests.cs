using KarmaJit.Engines.Aot.Native;
using KarmaJit.Sources;
using KarmaJit.Tests.Cli;
using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Engines.Aot.Native;

/// <summary>A real build needs a linker and takes seconds, so it is one of the checks in .ci/packages.sh.</summary>
public sealed class ToolchainTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [UnixFact]
    public void Without_a_linker_the_command_ends_with_69_and_says_what_to_install()
    {
        CommandResult result = Command.Run(
            ["compile", "-", "--native", "-o", _folder.PathOf("hi")], Programs.Hi, new() { ["PATH"] = _folder.Root });

        Assert.Equal(69, result.Status);
        Assert.StartsWith(
            "karma: error: --native needs a linker\nhelp: install ", result.Error, StringComparison.Ordinal);
        Assert.Empty(Directory.GetFiles(_folder.Root));
    }

    [UnixFact]
    public void An_older_sdk_does_not_count()
    {
        FakeDotnet("echo '8.0.404 [/usr/share/dotnet/sdk]'");

        DiagnosticException refusal =
            Assert.Throws<DiagnosticException>(() => Toolchain.FindSdk([_folder.Root], Purpose.Native));

        Assert.Equal((69, "--native needs the .NET 10 SDK"), (refusal.Status, refusal.Message));
    }

    [UnixFact]
    public void A_failed_restore_names_what_could_not_be_fetched()
    {
        FakeDotnet("""
            [ "$1" = --list-sdks ] && echo '10.0.100 [/sdk]' && exit
            echo 'p.csproj : error NU1301: no network'; exit 1
            """);

        DiagnosticException native = Assert.Throws<DiagnosticException>(
            () => NativeProject.BuildExecutable([], Toolchain.FindSdk([_folder.Root], Purpose.Native)));
        DiagnosticException readyToRun = Assert.Throws<DiagnosticException>(
            () => NativeProject.BuildReadyToRun([], Toolchain.FindSdk([_folder.Root], Purpose.ReadyToRun)));

        Assert.Equal((69, 69), (native.Status, readyToRun.Status));
        Assert.Contains("fetches from NuGet", native.Message, StringComparison.Ordinal);
        Assert.StartsWith("--ready-to-run needs crossgen2", readyToRun.Message, StringComparison.Ordinal);
    }

    // A shell writes it, since a file that this process has open for writing leaks into other tests' children
    // and cannot be started.
    private void FakeDotnet(string script) =>
        Assert.Equal(0, ChildProcess.Start("sh", "-c", "cat > \"$0\" && chmod +x \"$0\"", _folder.PathOf("dotnet"))
            .Finish($"#!/bin/sh\n{script}\n").Status);
}
