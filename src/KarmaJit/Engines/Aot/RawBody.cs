using System.Buffers.Binary;
using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Reflection.PortableExecutable;
using KarmaJit.Translation.Emitting;
using Mono.Cecil;
using Mono.Cecil.Cil;
using MethodDefinition = Mono.Cecil.MethodDefinition;

namespace KarmaJit.Engines.Aot;

/// <summary>
/// A region's IL on its way past Cecil, which would make an object of each of a large program's millions of
/// instructions. Cecil writes a stand-in that is long enough and names the same members, and the IL then takes its
/// place.
/// </summary>
internal sealed class RawBody
{
    // The header of a method that has locals, as every region does (ECMA-335, II.25.4.3).
    private const int MaxStackOffset = 2;
    private const int CodeSizeOffset = 4;
    private const int HeaderBytes = 12;

    private readonly MethodDefinition _method;
    private readonly ByteSink _sink;
    private readonly List<Instruction> _mentions;

    /// <summary>Gives a method its locals and the stand-in.</summary>
    public RawBody(MethodDefinition method, IlMethod il, Importer importer, Action<int, uint>? markSite)
    {
        _method = method;
        il.WriteTo(_sink = new ByteSink(il.Bytes, markSite));
        foreach (Type local in _sink.Locals)
        {
            method.Body.Variables.Add(new VariableDefinition(importer.Import(local)));
        }

        _mentions = _sink.Members.ConvertAll(member => member is MethodInfo callee
            ? Instruction.Create(OpCodes.Ldtoken, importer.Import(callee))
            : Instruction.Create(OpCodes.Ldtoken, (FieldReference)method.Module.LookupToken(member.MetadataToken)));

        // A switch is one instruction of any length: five bytes, and four for each case.
        Instruction start = Instruction.Create(OpCodes.Ldc_I4_0);
        int missing = il.Bytes - start.GetSize() - 5 - _mentions.Sum(mention => mention.GetSize());
        ILProcessor standIn = method.Body.GetILProcessor();
        standIn.Append(start);
        standIn.Emit(OpCodes.Switch, Enumerable.Repeat(start, Math.Max(0, missing + 3) / 4).ToArray());
        _mentions.ForEach(standIn.Append);
    }

    /// <summary>Replaces the stand-ins in the module that Cecil has written.</summary>
    public static void PutAll(List<RawBody> bodies, byte[] module)
    {
        using var reader = new PEReader(new MemoryStream(module));
        MetadataReader metadata = reader.GetMetadataReader();
        foreach (RawBody body in bodies)
        {
            MethodDefinitionHandle method = MetadataTokens.MethodDefinitionHandle((int)body._method.MetadataToken.RID);
            var place = new DirectoryEntry(metadata.GetMethodDefinition(method).RelativeVirtualAddress, HeaderBytes);
            _ = reader.PEHeaders.TryGetDirectoryOffset(place, out int offset);
            body.Put(module.AsSpan(offset));
        }
    }

    private void Put(Span<byte> header)
    {
        int room = BinaryPrimitives.ReadInt32LittleEndian(header[CodeSizeOffset..]);
        Span<byte> standIn = header.Slice(HeaderBytes, room);
        int[] tokens = new int[_mentions.Count];
        for (int i = 0; i < tokens.Length; i++)
        {
            tokens[i] = BinaryPrimitives.ReadInt32LittleEndian(standIn[(_mentions[i].Offset + OpCodes.Ldtoken.Size)..]);
        }

        byte[] code = _sink.Finish(tokens);
        code.CopyTo(standIn);
        BinaryPrimitives.WriteUInt16LittleEndian(header[MaxStackOffset..], (ushort)_sink.MaxStack);
        BinaryPrimitives.WriteInt32LittleEndian(header[CodeSizeOffset..], code.Length);
    }
}
