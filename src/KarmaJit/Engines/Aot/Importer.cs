using System.Buffers.Binary;
using System.Reflection;
using KarmaJit.Runtime.Execution;
using Mono.Cecil;

namespace KarmaJit.Engines.Aot;

/// <summary>
/// Finds in the copy of the runtime what reflection names in the running one. Cecil's own importer would refer to
/// KarmaJit.Runtime and to System.Private.CoreLib, and a compiled program may refer to neither.
/// </summary>
internal sealed class Importer(ModuleDefinition module)
{
    private readonly Dictionary<MethodBase, MethodReference> _methods = [];

    public TypeDefinition Own(Type type) => module.GetType(type.FullName);

    public TypeReference Import(Type type) => type switch
    {
        { IsPointer: true } => new PointerType(Import(type.GetElementType()!)),
        { IsArray: true } => new ArrayType(Import(type.GetElementType()!)),
        _ when IsOwn(type) => Own(type),

        // Signatures name these by codes of their own, which only the type system's references carry.
        _ when type.IsPrimitive || type == typeof(void) || type == typeof(object) || type == typeof(string) =>
            (TypeReference)typeof(TypeSystem).GetProperty(type.Name)!.GetValue(module.TypeSystem)!,
        _ => new TypeReference(type.Namespace, type.Name, module, ScopeOf(type), type.IsValueType),
    };

    public MethodReference Import(MethodBase method) =>
        _methods.TryGetValue(method, out MethodReference? known) ? known : _methods[method] = Find(method);

    private static bool IsOwn(Type type) => type.Assembly == typeof(Machine).Assembly;

    private AssemblyNameReference ScopeOf(Type type) => module.AssemblyReferences.Single(
        reference => reference.Name == (type == typeof(BinaryPrimitives) ? "System.Memory" : "System.Runtime"));

    private MethodReference Find(MethodBase method)
    {
        // The copy is the same module as the running one, so tokens agree.
        if (IsOwn(method.DeclaringType!))
        {
            return (MethodReference)module.LookupToken(method.MetadataToken);
        }

        TypeReference result = Import((method as MethodInfo)?.ReturnType ?? typeof(void));
        var reference = new MethodReference(method.Name, result, Import(method.DeclaringType!))
        {
            HasThis = !method.IsStatic,
        };
        foreach (ParameterInfo parameter in method.GetParameters())
        {
            reference.Parameters.Add(new ParameterDefinition(Import(parameter.ParameterType)));
        }

        return reference;
    }
}
