using System.Reflection;
using System.Reflection.Emit;

namespace KarmaJit.Translation.Emitting;

/// <summary>IL's opcodes as small numbers, and the short forms that some of them have.</summary>
internal static class IlCodes
{
    public static readonly OpCode[] FirstLoads = [OpCodes.Ldloc_0, OpCodes.Ldloc_1, OpCodes.Ldloc_2, OpCodes.Ldloc_3];
    public static readonly OpCode[] FirstStores = [OpCodes.Stloc_0, OpCodes.Stloc_1, OpCodes.Stloc_2, OpCodes.Stloc_3];
    public static readonly OpCode[] FirstConstants =
    [
        OpCodes.Ldc_I4_0, OpCodes.Ldc_I4_1, OpCodes.Ldc_I4_2, OpCodes.Ldc_I4_3, OpCodes.Ldc_I4_4, OpCodes.Ldc_I4_5,
        OpCodes.Ldc_I4_6, OpCodes.Ldc_I4_7, OpCodes.Ldc_I4_8,
    ];

    // In the order of the values of their long forms.
    private static readonly OpCode[] ShortBranches =
    [
        OpCodes.Br_S, OpCodes.Brfalse_S, OpCodes.Brtrue_S, OpCodes.Beq_S, OpCodes.Bge_S, OpCodes.Bgt_S, OpCodes.Ble_S,
        OpCodes.Blt_S, OpCodes.Bne_Un_S, OpCodes.Bge_Un_S, OpCodes.Bgt_Un_S, OpCodes.Ble_Un_S, OpCodes.Blt_Un_S,
    ];

    // Every opcode, at the low byte of its value; those of two bytes come after the others.
    private static readonly OpCode[] All = ListAll();

    public static OpCode At(short index) => All[index];

    public static short IndexOf(OpCode code) => (short)((code.Value & 0xff) + ((code.Size - 1) << 8));

    public static short ShortFormOf(short branch) => IndexOf(ShortBranches[branch - OpCodes.Br.Value]);

    private static OpCode[] ListAll()
    {
        var all = new OpCode[512];
        foreach (FieldInfo field in typeof(OpCodes).GetFields())
        {
            var code = (OpCode)field.GetValue(null)!;
            all[IndexOf(code)] = code;
        }

        return all;
    }
}
