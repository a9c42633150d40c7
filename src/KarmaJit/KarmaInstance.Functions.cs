using System.Reflection;
using System.Reflection.Emit;
using KarmaJit.Machines.Karma.Calling;

namespace KarmaJit;

// The guest's functions, as delegates.
public sealed partial class KarmaInstance
{
    /// <summary>A function of no arguments, as <see cref="GetDelegate"/> gives it.</summary>
    public Func<TResult> GetFunction<TResult>(EntryPoint function) =>
        GetDelegate<Func<TResult>>(function);

    /// <summary>A function of one argument, as <see cref="GetDelegate"/> gives it.</summary>
    public Func<T, TResult> GetFunction<T, TResult>(EntryPoint function) =>
        GetDelegate<Func<T, TResult>>(function);

    /// <summary>A function of two arguments, as <see cref="GetDelegate"/> gives it.</summary>
    public Func<T1, T2, TResult> GetFunction<T1, T2, TResult>(EntryPoint function) =>
        GetDelegate<Func<T1, T2, TResult>>(function);

    /// <summary>A function of three arguments, as <see cref="GetDelegate"/> gives it.</summary>
    public Func<T1, T2, T3, TResult> GetFunction<T1, T2, T3, TResult>(EntryPoint function) =>
        GetDelegate<Func<T1, T2, T3, TResult>>(function);

    /// <summary>A function of four arguments, as <see cref="GetDelegate"/> gives it.</summary>
    public Func<T1, T2, T3, T4, TResult> GetFunction<T1, T2, T3, T4, TResult>(EntryPoint function) =>
        GetDelegate<Func<T1, T2, T3, T4, TResult>>(function);

    /// <summary>A function of no arguments and no result, as <see cref="GetDelegate"/> gives it.</summary>
    public Action GetAction(EntryPoint function) => GetDelegate<Action>(function);

    /// <summary>A function of one argument and no result, as <see cref="GetDelegate"/> gives it.</summary>
    public Action<T> GetAction<T>(EntryPoint function) => GetDelegate<Action<T>>(function);

    /// <summary>A function of two arguments and no result, as <see cref="GetDelegate"/> gives it.</summary>
    public Action<T1, T2> GetAction<T1, T2>(EntryPoint function) => GetDelegate<Action<T1, T2>>(function);

    /// <summary>A function of three arguments and no result, as <see cref="GetDelegate"/> gives it.</summary>
    public Action<T1, T2, T3> GetAction<T1, T2, T3>(EntryPoint function) =>
        GetDelegate<Action<T1, T2, T3>>(function);

    /// <summary>A function of four arguments and no result, as <see cref="GetDelegate"/> gives it.</summary>
    public Action<T1, T2, T3, T4> GetAction<T1, T2, T3, T4>(EntryPoint function) =>
        GetDelegate<Action<T1, T2, T3, T4>>(function);

    /// <summary>
    /// A function with any number of arguments. Each is a <see cref="uint"/>, an <see cref="int"/> or a
    /// <see cref="double"/>, and so is the result if there is one. A call that does not return throws
    /// <see cref="GuestException"/>. Every call leaves the registers as it found them.
    /// </summary>
    /// <typeparam name="TDelegate">The signature.</typeparam>
    /// <param name="function">A label or an address.</param>
    /// <exception cref="ArgumentException">There is no such function, or it cannot have that signature.</exception>
    public TDelegate GetDelegate<TDelegate>(EntryPoint function)
        where TDelegate : Delegate
    {
        ArgumentNullException.ThrowIfNull(function);
        MethodInfo invoke = typeof(TDelegate).GetMethod("Invoke")
            ?? throw new ArgumentException($"{typeof(TDelegate).Name} has no signature; name a Func or an Action.");
        var signature = new Signature(invoke.ReturnType, [.. invoke.GetParameters().Select(p => p.ParameterType)]);
        if (signature.Unsupported is { } type)
        {
            throw new ArgumentException($"Karma cannot pass {type.Name}: {Signature.Choices}.");
        }

        uint address = Found(() => _finder.Find(function.Label, function.Address, signature));
        return CreateStub(signature, address).CreateDelegate<TDelegate>(_instance);
    }

    private static DynamicMethod CreateStub(Signature signature, uint address)
    {
        Type owner = typeof(JitInstance);
        Type[] parameters = [owner, .. signature.Parameters];
        var stub = new DynamicMethod($"Call_{address:x5}", signature.Result, parameters, owner, skipVisibility: true);
        ILGenerator il = stub.GetILGenerator();
        il.DeclareLocal(typeof(uint*));
        MethodInfo call = owner.GetMethod(nameof(JitInstance.Call))!;
        foreach ((OpCode code, object? operand) in CallStub.Of(signature, address, call))
        {
            switch (operand)
            {
                case int number: il.Emit(code, number); break;
                case short parameter: il.Emit(code, (short)(parameter + 1)); break;
                case MethodInfo method: il.Emit(code, method); break;
                default: il.Emit(code); break;
            }
        }

        return stub;
    }
}
