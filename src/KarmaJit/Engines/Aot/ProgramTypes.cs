using KarmaJit.Guests;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.Hosting;
using KarmaJit.Runtime.Settings;
using KarmaJit.Translation;
using Mono.Cecil;
using Mono.Cecil.Cil;
using BindingFlags = System.Reflection.BindingFlags;

namespace KarmaJit.Engines.Aot;

/// <summary>Adds to the copy of the runtime the types that make it one program: its regions and its data.</summary>
/// <param name="module">The copy.</param>
/// <param name="importer">Finds members in it.</param>
/// <param name="lines">If set, it is told where each guest instruction's IL starts.</param>
/// <param name="bodies">Takes the regions' IL, which has to be put into the module once that is written.</param>
internal sealed partial class ProgramTypes(
    ModuleDefinition module, Importer importer, SourceLines? lines, List<RawBody> bodies)
{
    /// <summary>The name of the class that derives from <see cref="CompiledProgram"/>.</summary>
    public const string ProgramName = UsualNamespace + ".Program";

    private const string UsualNamespace = "KarmaJit.Compiled";

    private const MethodAttributes Override =
        MethodAttributes.Family | MethodAttributes.Virtual | MethodAttributes.HideBySig;

    private const MethodAttributes Constructor =
        MethodAttributes.Public | MethodAttributes.SpecialName | MethodAttributes.RTSpecialName;

    private const MethodAttributes Static =
        MethodAttributes.Assembly | MethodAttributes.Static | MethodAttributes.HideBySig;

    private const BindingFlags AnyInstance = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    private string Namespace { get; init; } = UsualNamespace;

    /// <summary>Adds the class that derives from <see cref="CompiledProgram"/>, and returns its constructor.</summary>
    public MethodDefinition AddProgram(ProgramData contents)
    {
        byte[] data = contents.ToBytes();
        TypeDefinition program = AddClass(Namespace, "Program", typeof(CompiledProgram));
        MethodDefinition constructor = AddConstructor(program, typeof(CompiledProgram), il =>
        {
            il.Emit(OpCodes.Ldsflda, AddData(program, data));
            il.Emit(OpCodes.Conv_U);
            il.Emit(OpCodes.Ldc_I4, data.Length);
        });

        MethodDefinition unpack = AddMethod(program, "Unpack", Override, typeof(GuestImage), typeof(byte[]));
        ILProcessor il = unpack.Body.GetILProcessor();
        il.Emit(OpCodes.Ldarg_1);
        il.Emit(OpCodes.Call, importer.Import(contents.Program.Image.GetType().GetMethod("Unpack")!));
        il.Emit(OpCodes.Ret);

        AddRegions(program, contents);
        return constructor;
    }

    /// <summary>Gives a program a second one, whose regions count their steps.</summary>
    public void AddMeteredTwin(TypeDefinition program, ProgramData contents)
    {
        var types = new ProgramTypes(module, importer, lines, bodies) { Namespace = UsualNamespace + ".Metered" };
        MethodDefinition create = AddMethod(program, "CreateMeteredTwin", Override, typeof(CompiledProgram));
        ILProcessor il = create.Body.GetILProcessor();
        il.Emit(OpCodes.Newobj, types.AddProgram(contents with { Program = contents.Program with { Map = null } }));
        il.Emit(OpCodes.Ret);
    }

    private FieldDefinition AddData(TypeDefinition program, byte[] data)
    {
        const TypeAttributes Blob =
            TypeAttributes.NestedPrivate | TypeAttributes.ExplicitLayout | TypeAttributes.Sealed;
        var type = new TypeDefinition("", "Bytes", Blob, importer.Import(typeof(ValueType)));
        (type.ClassSize, type.PackingSize) = (data.Length, 1);
        var field = new FieldDefinition("Data", FieldAttributes.Private | FieldAttributes.Static, type);
        field.InitialValue = data;
        program.NestedTypes.Add(type);
        program.Fields.Add(field);
        return field;
    }

    private TypeDefinition AddClass(string space, string name, Type parent)
    {
        const TypeAttributes Plain = TypeAttributes.Sealed | TypeAttributes.BeforeFieldInit;
        var type = new TypeDefinition(space, name, Plain, importer.Import(parent));
        module.Types.Add(type);
        return type;
    }

    private MethodDefinition AddConstructor(TypeDefinition type, Type parent, Action<ILProcessor> pushArguments)
    {
        MethodDefinition constructor = AddMethod(type, ".ctor", Constructor, typeof(void));
        ILProcessor il = constructor.Body.GetILProcessor();
        il.Emit(OpCodes.Ldarg_0);
        pushArguments(il);
        il.Emit(OpCodes.Call, importer.Import(parent.GetConstructors(AnyInstance).Single()));
        il.Emit(OpCodes.Ret);
        return constructor;
    }

    private MethodDefinition AddMethod(
        TypeDefinition type, string name, MethodAttributes attributes, Type result, params Type[] parameters)
    {
        var method = new MethodDefinition(name, attributes, importer.Import(result));
        foreach (Type parameter in parameters)
        {
            method.Parameters.Add(new ParameterDefinition(importer.Import(parameter)));
        }

        type.Methods.Add(method);
        return method;
    }
}
