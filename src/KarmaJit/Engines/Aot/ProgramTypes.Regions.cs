using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.Hosting;
using KarmaJit.Translation;
using Mono.Cecil;
using Mono.Cecil.Cil;
using BindingFlags = System.Reflection.BindingFlags;

namespace KarmaJit.Engines.Aot;

// The methods of the regions, and the way to find one by its row.
internal sealed partial class ProgramTypes
{
    // The runtime loads all the methods of a class at once, and RyuJIT all the cases of a switch.
    private const int RegionsPerClass = 64;

    /// <summary>
    /// Switches on the row's quotient or remainder by <see cref="RegionsPerClass"/>, and returns what the case pushes.
    /// </summary>
    private static void EmitSwitch(
        ILProcessor il, OpCode loadRow, OpCode divide, MethodDefinition[] cases, Action<MethodDefinition> emitCase)
    {
        Instruction[] labels = Array.ConvertAll(cases, _ => Instruction.Create(OpCodes.Nop));
        il.Emit(loadRow);
        il.Emit(OpCodes.Ldc_I4, RegionsPerClass);
        il.Emit(divide);
        il.Emit(OpCodes.Switch, labels);
        for (int i = 0; i < cases.Length; i++)
        {
            il.Append(labels[i]);
            emitCase(cases[i]);
            il.Emit(OpCodes.Ret);
        }
    }

    /// <summary>Adds a class of regions, and returns its method that makes a delegate to one of them.</summary>
    private MethodDefinition AddRegionClass(TranslatedRegion[] regions, int index, bool isPrecompiled)
    {
        TypeDefinition holder = AddClass(Namespace, $"Regions{index}", typeof(object));
        MethodDefinition constructor = AddConstructor(holder, typeof(object), _ => { });
        MethodDefinition[] methods = Array.ConvertAll(regions, region =>
        {
            MethodDefinition method = AddMethod(holder, region.Name, MethodAttributes.Private, typeof(long),
                typeof(Machine), typeof(byte*), typeof(uint));
            // It keeps RyuJIT from starting with unoptimised code, but crossgen2 would pass the method over.
            method.ImplAttributes |= isPrecompiled ? 0 : MethodImplAttributes.AggressiveOptimization;
            bodies.Add(new RawBody(method, region.Il, importer, lines?.MarkerFor(method)));
            return method;
        });

        MethodDefinition select = AddMethod(holder, "Select", Static, typeof(RegionCode), typeof(int));
        ILProcessor il = select.Body.GetILProcessor();
        EmitSwitch(il, OpCodes.Ldarg_0, OpCodes.Rem, methods, method =>
        {
            il.Emit(OpCodes.Newobj, constructor);
            il.Emit(OpCodes.Ldftn, method);
            il.Emit(OpCodes.Newobj,
                importer.Own(typeof(RegionCode)).Methods.Single(candidate => candidate.IsConstructor));
        });
        return select;
    }

    private void AddRegions(TypeDefinition program, ProgramData contents)
    {
        MethodDefinition[] classes = [
            .. contents.Regions.Chunk(RegionsPerClass)
                .Select((regions, index) => AddRegionClass(regions, index, contents.IsPrecompiled)),
        ];
        ILProcessor codeOf =
            AddMethod(program, "CodeOf", Override, typeof(RegionCode), typeof(int)).Body.GetILProcessor();
        EmitSwitch(codeOf, OpCodes.Ldarg_1, OpCodes.Div, classes, select =>
        {
            codeOf.Emit(OpCodes.Ldarg_1);
            codeOf.Emit(OpCodes.Call, select);
        });
    }
}
