using KarmaJit.Engines.Aot;
using KarmaJit.Runtime.Settings;
using KarmaJit.Tests.Support;
using Mono.Cecil;
using Mono.Cecil.Cil;

namespace KarmaJit.Tests.Engines.Aot;

public class AssemblyCompilerTests
{
    private const string Source =
        "syscall r0 100 | top: xori r0 54321 | subi r1 1 | cmpi r1 0 | jne top | syscall r0 102 | syscall r0 0";

    [Fact]
    public void The_same_program_gives_the_same_bytes() => Assert.Equal(Compile(), Compile());

    [Fact]
    public void A_compiled_program_refers_to_the_frameworks_public_assemblies_only() => Assert.All(
        Read().AssemblyReferences, reference => Assert.Matches(@"^System\.(?!Private)", reference.Name));

    [Fact]
    public void A_compiled_program_holds_its_instructions_as_IL() => Assert.Contains(
        Read().Types.SelectMany(type => type.Methods)
            .Where(method => method.Name.StartsWith("Region_", StringComparison.Ordinal))
            .SelectMany(method => method.Body.Instructions),
        instruction => instruction.Operand is 54321 && instruction.Next.OpCode == OpCodes.Xor);

    [Fact]
    public void A_Karma_program_carries_nothing_of_the_other_machines() => Assert.DoesNotContain(
        Read().GetTypes(), type => new[] { ".Lab", ".Karambit", ".Nabla" }.Any(type.FullName.Contains));

    [Fact]
    public void Run_is_all_that_a_program_without_exports_makes_public() => Assert.Equal(
        [
            "Test.GuestProgram.Run(input, output, error)",
            "Test.GuestProgram.Run(input, output, error, cancellationToken)",
        ],
        Read().Types.Where(type => type.IsPublic).SelectMany(type => type.Methods).Where(method => method.IsPublic)
            .Select(method => $"{method.DeclaringType}.{method.Name}({string.Join(", ", method.Parameters)})"));

    private static ModuleDefinition Read() => ModuleDefinition.ReadModule(new MemoryStream(Compile()));

    private static byte[] Compile()
    {
        using var assembly = new MemoryStream();
        AssemblyCompiler.Compile(KarmaSource.Brief(Source), new RunSettings(), "Test", assembly);
        return assembly.ToArray();
    }
}
