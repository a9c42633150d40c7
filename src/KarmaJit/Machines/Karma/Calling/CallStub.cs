using System.Reflection;
using System.Reflection.Emit;

namespace KarmaJit.Machines.Karma.Calling;

/// <summary>
/// The IL of a typed method that calls a guest's function. It lays its arguments out as the guest's stack will hold
/// them, in a buffer that its one local points to. The library makes a delegate of it, and a compiled class a method.
/// </summary>
internal static class CallStub
{
    /// <summary>The instructions. An operand is a number, a method, or for <c>ldarg</c> a parameter's index.</summary>
    /// <param name="signature">The method's types, after an argument 0 that has <paramref name="call"/>.</param>
    /// <param name="function">The function's address.</param>
    /// <param name="call">A method like <see cref="Runtime.Hosting.Instance{TResult}.Call"/>.</param>
    public static List<(OpCode Code, object? Operand)> Of(Signature signature, uint function, MethodInfo call)
    {
        List<(OpCode, object?)> il = [];
        if (signature.Words > 0)
        {
            il.AddRange((OpCodes.Ldc_I4, signature.Words * sizeof(uint)), (OpCodes.Localloc, null));
            il.Add((OpCodes.Stloc_0, null));
        }

        for (int i = 0; i < signature.Parameters.Length; i++)
        {
            il.AddRange((OpCodes.Ldloc_0, null), (OpCodes.Ldc_I4, signature.OffsetOf(i) * sizeof(uint)));
            il.AddRange((OpCodes.Add, null), (OpCodes.Ldarg, (short)i));
            il.Add((signature.Parameters[i] == typeof(double) ? OpCodes.Stind_R8 : OpCodes.Stind_I4, null));
        }

        il.AddRange((OpCodes.Ldarg_0, null), (OpCodes.Ldc_I4, (int)function), (OpCodes.Ldloc_0, null));
        il.AddRange((OpCodes.Ldc_I4, signature.Words), (OpCodes.Call, call));
        il.Add(signature.Result == typeof(void) ? (OpCodes.Pop, null)
            : signature.Result != typeof(double) ? (OpCodes.Conv_U4, null)
            : (OpCodes.Call, typeof(BitConverter).GetMethod(nameof(BitConverter.UInt64BitsToDouble))));
        il.Add((OpCodes.Ret, null));
        return il;
    }
}
