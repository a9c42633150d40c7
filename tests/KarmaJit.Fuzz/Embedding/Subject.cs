using System.Reflection;
using System.Runtime.Loader;
using System.Text;
using KarmaJit.Engines.Aot;
using KarmaJit.Engines.Jit;
using KarmaJit.Machines.Karma.Calling;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.Hosting;
using KarmaJit.Runtime.IO;
using KarmaJit.Runtime.Machines.Karma;
using KarmaJit.Runtime.Settings;

namespace KarmaJit.Fuzz.Embedding;

/// <summary>
/// An instance on one engine. A compiled program has its own copy of every runtime type, so members are bound by name.
/// </summary>
internal sealed unsafe class Subject : IDisposable
{
    private readonly object _instance;
    private readonly CallMethod _call;

    private Subject(object instance, MemoryStream output, Action<CancellationToken> setToken)
    {
        (_instance, Output, SetToken) = (instance, output, setToken);
        _call = Bind<CallMethod>(instance, nameof(JitInstance.Call));
        Run = Bind<Func<long, object>>(instance, nameof(JitInstance.Run));
        Serve = Bind<Action<int, Action<int>>>(instance, nameof(JitInstance.Serve));
        Memory = new Cells(Bind<Func<object>>(instance, "get_" + nameof(JitInstance.Memory))());
        Registers = new Cells(Bind<Func<object>>(instance, "get_" + nameof(JitInstance.Registers))());
    }

    private delegate ulong CallMethod(uint function, uint* arguments, int words);

    public MemoryStream Output { get; }

    public Cells Memory { get; }

    public Cells Registers { get; }

    /// <summary>Gives a <see cref="RunResult"/>, or what a compiled class has in its place.</summary>
    public Func<long, object> Run { get; }

    public Action<int, Action<int>> Serve { get; }

    public Action<CancellationToken> SetToken { get; }

    public static Subject InLibrary(SequenceCase sequence, RunSettings settings, Engine engine)
    {
        var output = new MemoryStream();
        var console = new GuestConsole(InputOf(sequence), output, new MemoryStream());
        var machine = (KarmaMachine)sequence.Image.Start(settings, console);
        var instance = new JitInstance(machine, sequence.Program.Map, SourceFor);
        return new(instance, output, token => instance.Settings = instance.Settings with { Cancellation = token });

        RegionSource? SourceFor(RunSettings current) =>
            new Executable(sequence.Program, current, engine, sequence.Basis.Options).CreateSource();
    }

    public static Subject InAssembly(SequenceCase sequence, RunSettings settings)
    {
        var nothing = new Signature(typeof(void), []);
        var face = new PublicFace("Guest", [.. sequence.Functions.Select(f => new Export($"F{f}", f, nothing, []))]);
        using var file = new MemoryStream();
        AssemblyCompiler.Compile(sequence.Program, settings, "Fuzzed", file, null, sequence.Basis.Options, face);
        file.Position = 0;
        Type type = new AssemblyLoadContext(null, isCollectible: true).LoadFromStream(file).GetType("Guest")!;
        var output = new MemoryStream();
        object guest = Activator.CreateInstance(type, InputOf(sequence), output)!;
        FieldInfo instance = type.GetFields(BindingFlags.Instance | BindingFlags.NonPublic)
            .Single(field => field.FieldType.Name == nameof(CompiledInstance));
        string setter = "set_" + nameof(ExportedClass.CancellationToken);
        return new(instance.GetValue(guest)!, output, Bind<Action<CancellationToken>>(guest, setter));
    }

    public ulong Call(uint function, uint[] arguments)
    {
        fixed (uint* words = arguments)
        {
            return _call(function, words, arguments.Length);
        }
    }

    public void Dispose() => ((IDisposable)_instance).Dispose();

    private static MemoryStream InputOf(SequenceCase sequence) =>
        new(Encoding.UTF8.GetBytes(sequence.Basis.Program.Input));

    private static T Bind<T>(object owner, string method)
        where T : Delegate => owner.GetType().GetMethod(method)!.CreateDelegate<T>(owner);

    /// <summary>Some copy of <see cref="Words"/>.</summary>
    public sealed class Cells(object words)
    {
        private readonly Func<long, uint> _get = Bind<Func<long, uint>>(words, "get_Item");
        private readonly Action<long, uint> _set = Bind<Action<long, uint>>(words, "set_Item");

        public Action<long, Span<uint>> Read { get; } = Bind<Action<long, Span<uint>>>(words, nameof(Words.Read));

        public Action<long, ReadOnlySpan<uint>> Write { get; } =
            Bind<Action<long, ReadOnlySpan<uint>>>(words, nameof(Words.Write));

        public uint this[long index] { get => _get(index); set => _set(index, value); }
    }
}
