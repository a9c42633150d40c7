using KarmaJit.Tests.Cli;
using Mono.Cecil;

namespace KarmaJit.Tests.Engines.Aot;

public class ModuleIdTests
{
    [Fact]
    public void A_module_id_follows_the_content()
    {
        Assert.Equal(IdOf(Programs.Hi), IdOf(Programs.Hi));
        Assert.NotEqual(IdOf(Programs.Hi), IdOf(Programs.Sum));
    }

    private static Guid IdOf(string source)
    {
        var assembly = new MemoryStream();
        KarmaProgram.Assemble(source).Compile(assembly, "Program");
        using var module = ModuleDefinition.ReadModule(new MemoryStream(assembly.ToArray()));
        return module.Mvid;
    }
}
