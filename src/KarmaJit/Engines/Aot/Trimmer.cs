using Mono.Cecil;
using Mono.Cecil.Cil;

namespace KarmaJit.Engines.Aot;

/// <summary>Removes the types that a program cannot reach, and with them every other machine.</summary>
internal sealed class Trimmer
{
    private readonly HashSet<TypeDefinition> _kept = [];
    private readonly HashSet<IMetadataScope> _scopes = [];
    private readonly Stack<TypeDefinition> _pending = new();

    public static void Trim(ModuleDefinition module, TypeDefinition[] roots)
    {
        var trimmer = new Trimmer();
        trimmer.KeepAll(roots);
        trimmer.Keep(module.GetType("<Module>"));
        trimmer.Keep(module);
        trimmer.Keep(module.Assembly);
        while (trimmer._pending.TryPop(out TypeDefinition? type))
        {
            trimmer.Scan(type);
        }

        module.Types.Where(type => !trimmer._kept.Contains(type)).ToList().ForEach(type => module.Types.Remove(type));
        module.AssemblyReferences.Where(scope => !trimmer._scopes.Contains(scope)).ToList()
            .ForEach(scope => module.AssemblyReferences.Remove(scope));
    }

    private void Scan(TypeDefinition type)
    {
        KeepAll([type.BaseType, .. type.Interfaces.Select(implemented => implemented.InterfaceType)]);
        KeepAll([.. type.NestedTypes, .. type.Fields]);
        KeepAll(type.GenericParameters.SelectMany(parameter => parameter.Constraints)
            .Select(constraint => constraint.ConstraintType));
        KeepAll([.. type.CustomAttributes.Select(attribute => attribute.Constructor), .. type.Properties]);
        foreach (MethodDefinition method in type.Methods)
        {
            KeepAll([method, method.MethodReturnType, .. method.Parameters]);
            KeepAll([.. method.GenericParameters, .. method.Overrides]);
            if (method.HasBody)
            {
                KeepAll(method.Body.Variables.Select(variable => variable.VariableType));
                KeepAll(method.Body.ExceptionHandlers.Select(handler => handler.CatchType));
                KeepAll(method.Body.Instructions.Select(instruction => instruction.Operand));
            }
        }
    }

    private void KeepAll(IEnumerable<object?> items)
    {
        foreach (object? item in items)
        {
            Keep(item);
        }
    }

    private void Keep(object? item)
    {
        if (item is ICustomAttributeProvider { HasCustomAttributes: true } provider and not TypeDefinition)
        {
            KeepAll(provider.CustomAttributes.Select(attribute => attribute.Constructor));
        }

        switch (item)
        {
            case TypeDefinition type when _kept.Add(type):
                _pending.Push(type);
                Keep(type.DeclaringType);
                break;
            case TypeSpecification type:
                KeepAll([type.ElementType, (type as IModifierType)?.ModifierType]);
                KeepAll((type as GenericInstanceType)?.GenericArguments ?? []);
                break;
            case TypeReference { IsGenericParameter: false, IsDefinition: false } type:
                _scopes.Add(type.Scope);
                break;
            case FieldReference field:
                KeepAll([field.DeclaringType, field.FieldType]);
                break;
            case IMethodSignature method:
                KeepAll([(method as MethodReference)?.DeclaringType, method.ReturnType]);
                KeepAll(method.Parameters.Select(parameter => parameter.ParameterType));
                KeepAll((method as GenericInstanceMethod)?.GenericArguments ?? []);
                break;
        }
    }
}
