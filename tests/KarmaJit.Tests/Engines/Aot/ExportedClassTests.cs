using System.Reflection;
using System.Runtime.Loader;
using System.Text;
using KarmaJit.Tests.Support;
using Mono.Cecil;

namespace KarmaJit.Tests.Engines.Aot;

public sealed class ExportedClassTests : IDisposable
{
    private const string Exports = """
        uint minus(uint a, uint b); int minus(int, int); double scale(int, double, uint); uint next(); void keep(uint);
        uint divide(uint, uint); uint spin(uint); uint answer(); uint echo(); uint ask(uint); void for_ever() at forever
        """;

    private readonly TempFolder _folder = new();

    public static TheoryData<string> Dialects => [.. Functions.Dialects];

    public void Dispose() => _folder.Dispose();

    [Theory]
    [MemberData(nameof(Dialects))]
    public void The_class_has_typed_methods_memory_streams_and_handlers(string dialect)
    {
        var output = new MemoryStream();
        using dynamic maths = Activator.CreateInstance(
            Load(dialect).GetType("Maths"), new MemoryStream("12"u8.ToArray()), output);

        Assert.Equal(7u, maths.Minus(a: 9u, b: 2u));
        Assert.Equal(-7, maths.Minus(2, 9));
        Assert.Equal((3 * 0.7) - 5, (double)maths.Scale(3, 0.7, 5u));
        maths.Keep(10u);
        Assert.Equal(11u, maths.Next());
        Assert.Equal(11u, maths.Memory[maths.AddressOf("count")]);
        Assert.Equal(41u, maths.Answer());
        maths.Memory[maths.AddressOf("answer")]++;
        Assert.Equal(42u, maths.Answer());
        maths.Echo();
        Assert.Equal("12", Encoding.ASCII.GetString(output.ToArray()));
        maths.Serve(200, (Action<int>)(register => maths.Registers[register] *= 2u));
        Assert.Equal(41u, maths.Ask(20u));
    }

    [Fact]
    public void Faults_limits_and_tokens_throw_and_the_next_call_works()
    {
        using dynamic maths = Activator.CreateInstance(Load().GetType("Maths"));
        Assert.Equal(30u, maths.Spin(10u));
        Assert.Equal("Fault: division by zero", Ending(() => maths.Divide(1u, 0u)));

        maths.MaxSteps = 100L;
        Assert.Equal("StepLimit: the limit of 100 steps was reached", Ending(() => maths.Spin(0u)));
        maths.MaxSteps = null;
        maths.Timeout = TimeSpan.FromMilliseconds(20);
        Assert.StartsWith("TimeLimit", Ending(() => maths.ForEver()));
        maths.Timeout = null;
        CancellationToken soon = Soon.Cancelled(20);
        maths.CancellationToken = soon;
        Assert.StartsWith("Cancelled", Ending(() => maths.ForEver()));
        maths.CancellationToken = CancellationToken.None;
        Assert.Equal(30u, maths.Spin(10u));

        static string Ending(Action call)
        {
            dynamic thrown = Assert.ThrowsAny<Exception>(call);
            Assert.Contains((string)thrown.Cause, (string)thrown.Message);
            return $"{thrown.Outcome}: {thrown.Cause}";
        }
    }

    [Fact]
    public void An_export_that_main_never_calls_is_compiled_and_only_the_framework_is_referred_to()
    {
        Assert.Equal(0, Compile("classic", "--export", "uint answer()").Status);

        using var module = ModuleDefinition.ReadModule(_folder.PathOf("maths.dll"));
        Assert.All(module.AssemblyReferences, reference => Assert.Matches(@"^System\.(?!Private)", reference.Name));
        Assert.Contains(
            module.GetTypes().SelectMany(type => type.Methods)
                .Where(method => method.Name.StartsWith("Region_", StringComparison.Ordinal))
                .SelectMany(method => method.Body.Instructions),
            instruction => instruction.Operand is (sbyte)41 or 41);
    }

    [Fact]
    public void The_class_promises_no_more_than_the_manual_does()
    {
        const BindingFlags Own = BindingFlags.Public | BindingFlags.Instance | BindingFlags.DeclaredOnly;
        Assert.Equal(0, Compile("classic", "--class", "My.Maths").Status);

        Assert.Equal(
            [
                "My.Maths+GuestException: Address Cause Messages Outcome Status Steps",
                "My.Maths+GuestWords: Item Length Read Write",
                "My.Maths: .ctor AddressOf CancellationToken Dispose MaxOutput MaxSteps Memory Registers Serve Timeout",
                "maths.GuestProgram: ",
            ],
            Open("maths.dll").GetExportedTypes().Where(type => !type.IsEnum)
                .Select(type => $"{type}: " + string.Join(' ', type.GetMembers(Own)
                    .Where(member => member is not (Type or MethodInfo { IsSpecialName: true }))
                    .Select(member => member.Name).Distinct().Order(StringComparer.Ordinal)))
                .Order(StringComparer.Ordinal));
    }

    [Fact]
    public void A_class_named_like_the_assembly_takes_GuestProgram_in()
    {
        string source = _folder.Write("maths.krm", Functions.In("classic"));
        Assert.Equal(0, Command.Run("compile", source, "-o", _folder.PathOf("Maths.dll"), "--export", Exports).Status);

        Assert.NotNull(Open("Maths.dll").GetType("Maths+GuestProgram"));
        Assert.Equal(new(0, "5050", ""), ChildProcess.RunDll(_folder.PathOf("Maths.dll")));
    }

    [Fact]
    public void A_token_stops_a_whole_program_that_was_compiled_without_limits()
    {
        string source = _folder.Write("spin.krm", "top: jmp top\nend top");
        Assert.Equal(0, Command.Run("compile", source, "-o", _folder.PathOf("spin.dll")).Status);
        MethodInfo run = Open("spin.dll").GetType("spin.GuestProgram").GetMethods()
            .Single(method => method.GetParameters().Length == 4);
        CancellationToken soon = Soon.Cancelled(50);
        var error = new MemoryStream();

        Assert.Equal(130, run.Invoke(null, [Stream.Null, Stream.Null, error, soon]));
        Assert.Contains("cancelled", Encoding.UTF8.GetString(error.ToArray()));
    }

    [Fact]
    public void An_image_exports_by_address()
    {
        string image = _folder.PathOf("maths.a");
        Assert.Equal(0, Command.Run("asm", _folder.Write("m.krm", Functions.In("early")), "-o", image).Status);
        string export = "uint less(uint, uint) at 0x0";
        Assert.Equal(0, Command.Run("compile", image, "-o", _folder.PathOf("m.dll"), "--export", export).Status);

        using dynamic maths = Activator.CreateInstance(Open("m.dll").GetType("Maths"));
        Assert.Equal(7u, maths.Less(9u, 2u));
    }

    [Theory]
    [InlineData("--export", "minus", "cannot export 'minus': that is no signature")]
    [InlineData("--export", "uint minsu(uint, uint)", "did you mean 'minus'?")]
    [InlineData("--export", "long minus(uint, uint)", "Karma cannot pass 'long'")]
    [InlineData("--export", "uint minus(uint, void)", "a parameter cannot be void")]
    [InlineData("--export", "uint minus(uint,)", "a parameter is a type")]
    [InlineData("--export", "uint minus(uint a, uint a)", "two parameters have the same name")]
    [InlineData("--export", "uint minus(uint)", "takes 2 words of arguments")]
    [InlineData("--export", "uint count()", "'count' is data")]
    [InlineData("--export", "uint f() at 0x100000", "is outside memory")]
    [InlineData("--export", "uint f() at 12ab", "'12ab' is no address")]
    [InlineData("--export", "uint next(); int next()", "cannot export Next: the class already has")]
    [InlineData("--export", "void dispose() at next", "cannot export Dispose: the class already has")]
    [InlineData("--export", " ", "--export needs a signature")]
    [InlineData("--class", "My Maths", "cannot be a class's name")]
    public void A_wrong_declaration_is_refused_with_the_reason(string option, string value, string message)
    {
        CommandResult result = Compile("classic", option, value);

        Assert.Contains(message, result.Error);
        Assert.Equal((64, false), (result.Status, File.Exists(_folder.PathOf("maths.dll"))));
    }

    [Fact]
    public void Another_machine_refuses_exports()
    {
        string source = Checkout.PathOf("samples", "lab", "hello.dis");
        CommandResult result = Command.Run("compile", source, "-o", _folder.PathOf("a.dll"), "--export", "void f()");

        Assert.Equal(64, result.Status);
        Assert.Contains("only Karma programs have functions", result.Error);
    }

    private CommandResult Compile(string dialect, params string[] options) => Command.Run(
        ["compile", _folder.Write("maths.krm", Functions.In(dialect)), "-o", _folder.PathOf("maths.dll"), .. options]);

    private Assembly Load(string dialect = "classic")
    {
        Assert.Equal(new CommandResult(0, "", ""), Compile(dialect, "--export", Exports));
        return Open("maths.dll");
    }

    private Assembly Open(string name) =>
        new AssemblyLoadContext(null).LoadFromStream(new MemoryStream(File.ReadAllBytes(_folder.PathOf(name))));
}
