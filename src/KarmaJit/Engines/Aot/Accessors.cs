using Mono.Cecil;
using Mono.Cecil.Cil;

namespace KarmaJit.Engines.Aot;

/// <summary>
/// Replaces calls to trivial property accessors by the field accesses that they make. A compiled program is IL alone,
/// and at its start the runtime would compile each of them as a method: two in five of all that it compiles.
/// </summary>
internal static class Accessors
{
    public static void Inline(ModuleDefinition module)
    {
        IEnumerable<MethodDefinition> methods = module.GetTypes().SelectMany(type => type.Methods);
        foreach (MethodDefinition method in methods.Where(method => method.HasBody))
        {
            foreach (Instruction call in method.Body.Instructions)
            {
                if (call.OpCode.FlowControl == FlowControl.Call && call.Operand is MethodDefinition callee
                    && FieldAccessOf(callee) is { Operand: FieldDefinition field } access)
                {
                    (call.OpCode, call.Operand) = (access.OpCode, field);
                    field.IsAssembly = true;
                    field.IsInitOnly = false;
                }
            }
        }
    }

    private static Instruction? FieldAccessOf(MethodDefinition method) =>
        (method.IsGetter || method.IsSetter) && method is { IsVirtual: false, IsStatic: false, HasBody: true }
            ? method.Body.Instructions.Select(instruction => instruction.OpCode.Code).ToArray() switch
            {
                [Code.Ldarg_0, Code.Ldfld, Code.Ret] or [Code.Ldarg_0, Code.Ldarg_1, Code.Stfld, Code.Ret] =>
                    method.Body.Instructions[^2],
                _ => null,
            }
            : null;
}
