using KarmaJit.Machines.Karma.Calling;
using KarmaJit.Runtime.Hosting;
using Mono.Cecil;
using Mono.Cecil.Cil;
using MethodInfo = System.Reflection.MethodInfo;

namespace KarmaJit.Engines.Aot;

// The public types.
internal sealed partial class ProgramTypes
{
    /// <summary>
    /// Adds the public classes, and returns them. It renames types, so nothing may be imported later.
    /// </summary>
    /// <param name="space">The namespace that the assembly's name gives.</param>
    /// <param name="face">What to show.</param>
    /// <param name="createProgram">The constructor from <see cref="AddProgram"/>.</param>
    public TypeDefinition[] AddFace(string space, PublicFace face, MethodDefinition createProgram)
    {
        TypeDefinition runner = AddClass(face.ProgramNamespace ?? space, PublicFace.ProgramClass, typeof(object));
        runner.Attributes |= TypeAttributes.Public | TypeAttributes.Abstract;
        foreach (MethodInfo target in typeof(CompiledProgram).GetMethods().OrderBy(method => method.MetadataToken))
        {
            if (target.Name == nameof(CompiledProgram.Main))
            {
                module.EntryPoint = AddForwarder(runner, createProgram, target);
            }
            else if (target.Name == nameof(CompiledProgram.Run))
            {
                AddForwarder(runner, createProgram, target).IsPublic = true;
            }
        }

        if (face.ClassName is not { } name)
        {
            return [runner];
        }

        TypeDefinition exported = importer.Own(typeof(ExportedClass));
        AddExportedConstructor(exported, createProgram);
        AddExportedConstructor(exported, createProgram, "input", "output");
        Array.ForEach(face.Exports, export => AddExport(exported, export));
        foreach ((string nestedName, Type type) in PublicFace.NestedTypes)
        {
            Nest(importer.Own(type), nestedName, exported);
        }

        // C# cannot tell a class from a namespace of its name. Nested, Maths.GuestProgram is still written the same.
        if ((runner.FullName + ".").StartsWith(name + ".", StringComparison.Ordinal))
        {
            Nest(runner, runner.Name, exported);
        }

        int dot = name.LastIndexOf('.');
        (exported.Namespace, exported.Name, exported.IsPublic) = (name[..Math.Max(dot, 0)], name[(dot + 1)..], true);
        return [runner, exported];
    }

    private void Nest(TypeDefinition type, string name, TypeDefinition outer)
    {
        module.Types.Remove(type);
        outer.NestedTypes.Add(type);
        (type.Namespace, type.Name, type.IsNestedPublic) = ("", name, true);
    }

    private MethodDefinition AddForwarder(TypeDefinition runner, MethodDefinition createProgram, MethodInfo original)
    {
        var target = (MethodDefinition)importer.Import(original);
        MethodDefinition method = AddMethod(runner, target.Name, Static, typeof(int));
        ILProcessor il = method.Body.GetILProcessor();
        il.Emit(OpCodes.Newobj, createProgram);
        foreach (ParameterDefinition parameter in target.Parameters)
        {
            il.Emit(OpCodes.Ldarg, AddParameter(method, parameter.Name, parameter.ParameterType));
        }

        il.Emit(OpCodes.Call, target);
        il.Emit(OpCodes.Ret);
        return method;
    }

    private void AddExportedConstructor(
        TypeDefinition exported, MethodDefinition createProgram, params string[] streams)
    {
        TypeReference stream = importer.Import(typeof(Stream));
        MethodDefinition constructor = AddMethod(exported, ".ctor", Constructor, typeof(void));
        ILProcessor il = constructor.Body.GetILProcessor();
        il.Emit(OpCodes.Ldarg_0);
        il.Emit(OpCodes.Newobj, createProgram);
        Array.ForEach(streams, name => il.Emit(OpCodes.Ldarg, AddParameter(constructor, name, stream)));
        if (streams.Length == 0)
        {
            il.Emit(OpCodes.Ldsfld, new FieldReference(nameof(Stream.Null), stream, stream));
            il.Emit(OpCodes.Dup);
        }

        il.Emit(OpCodes.Call, importer.Import(typeof(ExportedClass).GetConstructors(AnyInstance).Single()));
        il.Emit(OpCodes.Ret);
    }

    private void AddExport(TypeDefinition exported, Export export)
    {
        const MethodAttributes Public = MethodAttributes.Public | MethodAttributes.HideBySig;
        Signature signature = export.Signature;
        MethodDefinition method = AddMethod(exported, export.Method, Public, signature.Result);
        foreach ((string name, Type type) in export.ParameterNames.Zip(signature.Parameters))
        {
            AddParameter(method, name, importer.Import(type));
        }

        method.Body.InitLocals = true;
        method.Body.Variables.Add(new VariableDefinition(importer.Import(typeof(uint*))));
        ILProcessor il = method.Body.GetILProcessor();
        MethodInfo call = typeof(ExportedClass).GetMethod(nameof(ExportedClass.Call), AnyInstance)!;
        foreach ((System.Reflection.Emit.OpCode code, object? operand) in CallStub.Of(signature, export.Address, call))
        {
            Instruction instruction = il.Create(OpCodes.Nop);
            instruction.OpCode = typeof(OpCodes).GetFields()
                .Select(field => (OpCode)field.GetValue(null)!)
                .First(candidate => candidate.Value == code.Value);
            instruction.Operand = operand switch
            {
                short parameter => method.Parameters[parameter],
                MethodInfo callee => importer.Import(callee),
                _ => operand,
            };
            il.Append(instruction);
        }
    }

    private static ParameterDefinition AddParameter(MethodDefinition method, string name, TypeReference type)
    {
        method.Parameters.Add(new ParameterDefinition(name, ParameterAttributes.None, type));
        return method.Parameters[^1];
    }
}
