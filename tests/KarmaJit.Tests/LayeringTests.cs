using KarmaJit.Cli;
using KarmaJit.Runtime;
using Mono.Cecil;

namespace KarmaJit.Tests;

/// <summary>Holds each project to its layers. A folder may use only those that are listed before it.</summary>
public class LayeringTests
{
    private const string Root = "";

    [Fact]
    public void The_runtime_is_layered() => AssertLayers(
        typeof(ExitStatus), "KarmaJit.Runtime", Root, "Programs", "Settings", "IO", "Execution", "Machines", "Hosting");

    [Fact]
    public void The_library_is_layered() => AssertLayers(
        typeof(KarmaProgram), "KarmaJit", "Sources", "Translation", "Guests", "Machines", "Engines", "Tools", Root);

    [Fact]
    public void The_translator_is_layered() => AssertLayers(
        typeof(KarmaProgram), "KarmaJit.Translation", "Ir", "Planning", "Lifting", "Passes", "Emitting", Root);

    [Fact]
    public void The_command_is_layered() => AssertLayers(
        typeof(KarmaCommand), "KarmaJit.Cli", "Shell", "Parsing", "Options", "Verbs", Root);

    [Fact]
    public void The_translator_names_no_machine() => Assert.DoesNotContain(
        UsesIn(typeof(KarmaProgram)),
        use => IsWithin(use.User, "KarmaJit.Translation") && IsWithin(use.Used, "KarmaJit.Runtime.Machines"));

    private static void AssertLayers(Type member, string project, params string[] layers)
    {
        var uses = UsesIn(member).FindAll(use => IsWithin(use.User, project) && IsWithin(use.Used, project));
        Assert.NotEmpty(uses);
        Assert.DoesNotContain(uses, use => LayerOf(use.User) < 0);

        // A public enum has to be in the root's namespace, and depends on nothing.
        Assert.Empty(uses
            .Where(use => use.Used is TypeDefinition { IsPublic: false } or TypeDefinition { IsEnum: false })
            .Where(use => LayerOf(use.Used) > LayerOf(use.User))
            .Select(use => $"{use.User} uses {use.Used}")
            .Distinct());

        int LayerOf(TypeReference type) =>
            Array.IndexOf(layers, type.Namespace[project.Length..].TrimStart('.').Split('.')[0]);
    }

    private static bool IsWithin(TypeReference type, string space) =>
        (type.Namespace + ".").StartsWith(space + ".", StringComparison.Ordinal);

    private static List<(TypeReference User, TypeReference Used)> UsesIn(Type member)
    {
        using var module = ModuleDefinition.ReadModule(member.Assembly.Location);
        return
        [
            .. from type in module.GetTypes()
               from mention in MentionsIn(type)
               from used in PartsOf(mention)
               select (Outermost(type), Outermost(used)),
        ];
    }

    private static IEnumerable<MemberReference> MentionsIn(TypeDefinition type) =>
    [
        type.BaseType,
        .. type.Interfaces.Select(implemented => implemented.InterfaceType),
        .. type.Fields,
        .. type.Methods,
        .. type.Methods.SelectMany(method => method.Body?.Instructions ?? [])
            .Select(instruction => instruction.Operand).OfType<MemberReference>(),
    ];

    private static IEnumerable<TypeReference> PartsOf(MemberReference member) => member switch
    {
        GenericParameter => [],
        GenericInstanceType generic => [generic.ElementType, .. generic.GenericArguments.SelectMany(PartsOf)],
        TypeSpecification compound => PartsOf(compound.ElementType),
        TypeReference type => [type],
        FieldReference field => [.. PartsOf(field.DeclaringType), .. PartsOf(field.FieldType)],
        MethodReference method =>
        [
            .. PartsOf(method.DeclaringType),
            .. PartsOf(method.ReturnType),
            .. method.Parameters.SelectMany(parameter => PartsOf(parameter.ParameterType)),
        ],
        _ => [],
    };

    private static TypeReference Outermost(TypeReference type) => type.IsNested ? Outermost(type.DeclaringType) : type;
}
