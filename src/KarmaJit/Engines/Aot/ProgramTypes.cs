using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.Hosting;
using KarmaJit.Translation;
using Mono.Cecil;
using Mono.Cecil.Cil;
using BindingFlags = System.Reflection.BindingFlags;

namespace KarmaJit.Engines.Aot;

/// <summary>Adds to the copy of the runtime the types that make it one program: its regions, its data and its public face.</summary>
internal sealed partial class ProgramTypes(ModuleDefinition module, Importer importer, SourceLines? lines)
{
    /// <summary>The name of the class that derives from <see cref="CompiledProgram"/>.</summary>
    public const string ProgramName = Namespace + ".Program";

    private const string Namespace = "KarmaJit.Compiled";

    private const MethodAttributes Override = MethodAttributes.Family | MethodAttributes.Virtual | MethodAttributes.HideBySig;
    private const MethodAttributes Constructor = MethodAttributes.Public | MethodAttributes.SpecialName | MethodAttributes.RTSpecialName;
    private const MethodAttributes Static = MethodAttributes.Assembly | MethodAttributes.Static | MethodAttributes.HideBySig;

    /// <summary>Adds everything, and returns the public class.</summary>
    public TypeDefinition Add(string publicNamespace, Type image, byte[] data, List<TranslatedRegion> regions)
    {
        TypeDefinition program = AddClass(Namespace, "Program", typeof(CompiledProgram));
        MethodDefinition constructor = AddConstructor(program, typeof(CompiledProgram), il =>
        {
            il.Emit(OpCodes.Ldsflda, AddData(program, data));
            il.Emit(OpCodes.Conv_U);
            il.Emit(OpCodes.Ldc_I4, data.Length);
        });

        ILProcessor unpack = AddMethod(program, "Unpack", Override, typeof(GuestImage), typeof(byte[])).Body.GetILProcessor();
        unpack.Emit(OpCodes.Ldarg_1);
        unpack.Emit(OpCodes.Call, importer.Import(image.GetMethod("Unpack")!));
        unpack.Emit(OpCodes.Ret);

        AddRegions(program, regions);

        TypeDefinition face = AddClass(publicNamespace, "GuestProgram", typeof(object));
        face.Attributes |= TypeAttributes.Public | TypeAttributes.Abstract;
        module.EntryPoint = AddForwarder(face, constructor, nameof(CompiledProgram.Main));
        AddForwarder(face, constructor, nameof(CompiledProgram.Run)).IsPublic = true;
        return face;
    }

    private MethodDefinition AddForwarder(TypeDefinition face, MethodDefinition constructor, string name)
    {
        var target = (MethodDefinition)importer.Import(typeof(CompiledProgram).GetMethod(name)!);
        MethodDefinition method = AddMethod(face, name, Static, typeof(int));
        ILProcessor il = method.Body.GetILProcessor();
        il.Emit(OpCodes.Newobj, constructor);
        foreach (ParameterDefinition parameter in target.Parameters)
        {
            method.Parameters.Add(new ParameterDefinition(parameter.Name, ParameterAttributes.None, parameter.ParameterType));
            il.Emit(OpCodes.Ldarg, method.Parameters[^1]);
        }

        il.Emit(OpCodes.Call, target);
        il.Emit(OpCodes.Ret);
        return method;
    }

    private FieldDefinition AddData(TypeDefinition program, byte[] data)
    {
        const TypeAttributes Blob = TypeAttributes.NestedPrivate | TypeAttributes.ExplicitLayout | TypeAttributes.Sealed;
        var type = new TypeDefinition("", "Bytes", Blob, importer.Import(typeof(ValueType))) { ClassSize = data.Length, PackingSize = 1 };
        var field = new FieldDefinition("Data", FieldAttributes.Private | FieldAttributes.Static, type) { InitialValue = data };
        program.NestedTypes.Add(type);
        program.Fields.Add(field);
        return field;
    }

    private TypeDefinition AddClass(string space, string name, Type parent)
    {
        var type = new TypeDefinition(space, name, TypeAttributes.Sealed | TypeAttributes.BeforeFieldInit, importer.Import(parent));
        module.Types.Add(type);
        return type;
    }

    private MethodDefinition AddConstructor(TypeDefinition type, Type parent, Action<ILProcessor> pushArguments)
    {
        MethodDefinition constructor = AddMethod(type, ".ctor", Constructor, typeof(void));
        ILProcessor il = constructor.Body.GetILProcessor();
        il.Emit(OpCodes.Ldarg_0);
        pushArguments(il);
        il.Emit(OpCodes.Call, importer.Import(parent.GetConstructors(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic).Single()));
        il.Emit(OpCodes.Ret);
        return constructor;
    }

    private MethodDefinition AddMethod(TypeDefinition type, string name, MethodAttributes attributes, Type result, params Type[] parameters)
    {
        var method = new MethodDefinition(name, attributes, importer.Import(result));
        Array.ForEach(parameters, parameter => method.Parameters.Add(new ParameterDefinition(importer.Import(parameter))));
        type.Methods.Add(method);
        return method;
    }
}
