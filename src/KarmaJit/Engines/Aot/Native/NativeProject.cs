using System.Runtime.Intrinsics.X86;

namespace KarmaJit.Engines.Aot.Native;

/// <summary>Turns a compiled program into machine code, by having the SDK publish it.</summary>
internal static class NativeProject
{
    public const int FrameworkMajor = 10;

    /// <summary>What the assembly must be called. It shows nowhere in the executable's behaviour.</summary>
    public const string AssemblyName = "Program";

    // The JIT uses all that the processor has. An executable may be copied elsewhere, so it asks for no more than this
    // computer has and x86 processors have had since 2013. Arm's baseline has all that translated code uses.
    private static string InstructionSet =>
        Avx2.IsSupported && Bmi2.X64.IsSupported && Fma.IsSupported ? "x86-64-v3" : "";

    // The assembly takes the place of the C# compiler's output, and nothing in the folders above may configure the
    // build.
    private static string ProjectText(string properties) => $"""
        <Project>
          <PropertyGroup>
            <ImportDirectoryBuildProps>false</ImportDirectoryBuildProps>
            <ImportDirectoryBuildTargets>false</ImportDirectoryBuildTargets>
            <ImportDirectoryPackagesProps>false</ImportDirectoryPackagesProps>
          </PropertyGroup>
          <Import Project="Sdk.props" Sdk="Microsoft.NET.Sdk" />
          <PropertyGroup>
            <OutputType>Exe</OutputType>
            <TargetFramework>net{FrameworkMajor}.0</TargetFramework>
            {properties}
            <InvariantGlobalization>true</InvariantGlobalization>
            <ConcurrentGarbageCollection>false</ConcurrentGarbageCollection>
            <DebugType>none</DebugType>
            <ProduceReferenceAssembly>false</ProduceReferenceAssembly>
            <NuGetAudit>false</NuGetAudit>
          </PropertyGroup>
          <Import Project="Sdk.targets" Sdk="Microsoft.NET.Sdk" />
          <Target Name="CoreCompile">
            <Copy SourceFiles="compiled.bin" DestinationFiles="@(IntermediateAssembly)" />
          </Target>
        </Project>
        """;

    /// <summary>One executable, by Native AOT.</summary>
    /// <exception cref="Sources.DiagnosticException">The build failed.</exception>
    public static byte[] BuildExecutable(byte[] assembly, Toolchain toolchain) => Publish(
        assembly,
        toolchain,
        $"""
        <PublishAot>true</PublishAot>
        <OptimizationPreference>Speed</OptimizationPreference>
        <IlcInstructionSet>{InstructionSet}</IlcInstructionSet>
        <StackTraceSupport>false</StackTraceSupport>
        """,
        AssemblyName + (OperatingSystem.IsWindows() ? ".exe" : ""));

    /// <summary>The same assembly with machine code beside its IL, by crossgen2. Its own name stays as it is.</summary>
    /// <exception cref="Sources.DiagnosticException">The build failed.</exception>
    public static byte[] BuildReadyToRun(byte[] assembly, Toolchain toolchain)
    {
        string arguments = InstructionSet == "" ? "" : $"--instruction-set:{InstructionSet}";
        return Publish(
            assembly,
            toolchain,
            $"""
            <PublishReadyToRun>true</PublishReadyToRun>
            <PublishReadyToRunCrossgen2ExtraArgs>{arguments}</PublishReadyToRunCrossgen2ExtraArgs>
            <SelfContained>false</SelfContained>
            <UseAppHost>false</UseAppHost>
            """,
            AssemblyName + ".dll");
    }

    private static byte[] Publish(byte[] assembly, Toolchain toolchain, string properties, string product)
    {
        string folder = Directory.CreateTempSubdirectory("karma-native-").FullName;
        try
        {
            File.WriteAllBytes(Path.Combine(folder, "compiled.bin"), assembly);
            File.WriteAllText(Path.Combine(folder, AssemblyName + ".csproj"), ProjectText(properties));
            toolchain.Publish(folder, "out");
            return File.ReadAllBytes(Path.Combine(folder, "out", product));
        }
        finally
        {
            Directory.Delete(folder, recursive: true);
        }
    }
}
