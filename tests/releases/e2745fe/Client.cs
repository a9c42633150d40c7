// A program written against what the release e2745fe added. It is frozen: a failure is mended in the product.
using System;
using System.IO;
using System.Linq;
using System.Reflection;
using System.Text;
using System.Threading;
using KarmaJit;

KarmaProgram program = KarmaProgram.LoadFile(Path.Combine(AppContext.BaseDirectory, "guest.krm"));
var cancelled = new CancellationToken(true);
uint[] words = new uint[2];

foreach (Engine engine in Enum.GetValues<Engine>())
{
    var output = new MemoryStream();
    using KarmaInstance guest =
        program.Instantiate(options: new() { Engine = engine, MaxSteps = 100 }, input: Input("12 34"), output: output);
    EntryPoint byLabel = "minus", byAddress = 0;
    Console.WriteLine(guest.GetFunction<uint, uint, uint>(function: byLabel)(9, 2));
    Console.WriteLine(guest.GetFunction<int, int, int, int>(byAddress)(2, 9, 0));
    Console.WriteLine(guest.GetFunction<int, int, int, int, int>("minus")(5, 1, 0, 0));
    Console.WriteLine(guest.GetFunction<double, double>("square")(3) + guest.GetDelegate<Square>("square")(4));
    guest.GetAction("echo")();
    guest.GetAction<uint>("save")(1);
    guest.GetAction<uint, uint>("save")(2, 0);
    guest.GetAction<uint, uint, uint>("save")(3, 0, 0);
    guest.GetAction<uint, uint, uint, uint>("save")(4, 0, 0, 0);
    Console.WriteLine(guest.Memory[guest.AddressOf(label: "kept")]);
    guest.Serve(code: 200, handler: register => guest.Registers[register] *= 2);
    Console.WriteLine(guest.GetFunction<uint>("ask")());
    guest.Memory.Write(index: 1000, source: [5, 6]);
    guest.Memory.Read(index: 1000, destination: words);
    Console.WriteLine($"{words[0]} {words[1]} of {guest.Memory.Length} and {guest.Registers.Length}");
    Console.WriteLine(Thrown<GuestException>(guest.GetAction("forever")).Result.Outcome);
    guest.CancellationToken = cancelled;
    Console.WriteLine(Thrown<GuestException>(guest.GetAction("forever")).Result.Outcome);
    guest.CancellationToken = default;
    Console.WriteLine($"{guest.Run(steps: 2).Outcome} {guest.Run().Outcome} '{Text(output)}'");
    guest.Dispose();
    Thrown<ObjectDisposedException>(() => guest.Memory[0] = 1);
}

using (KarmaInstance guest = program.Instantiate(input: new Unreadable(new IOException())))
{
    Console.WriteLine($"{guest.Run().Outcome}={(int)RunOutcome.InputFailed}");
}

using (KarmaInstance guest = program.Instantiate(input: new Unreadable(new TimeoutException())))
{
    Thrown<TimeoutException>(() => guest.Run());
    Thrown<InvalidOperationException>(() => guest.Run());
}

var printed = new MemoryStream();
using (var maths = new My.Maths(input: Input("56"), output: printed))
{
    maths.Serve(code: 200, handler: register => maths.Registers[register]++);
    maths.Save(7);
    maths.Echo();
    My.Maths.GuestWords memory = maths.Memory;
    memory.Write(index: 1000, source: [8, 9]);
    memory.Read(index: 1000, destination: words);
    Console.WriteLine($"{maths.Minus(a: 2, b: 9)} {maths.Square(arg1: 3)} {maths.Ask()} '{Text(printed)}'");
    Console.WriteLine($"{memory[maths.AddressOf(label: "kept")]} {words[1]} of {memory.Length}");
    (maths.MaxSteps, maths.MaxOutput, maths.Timeout) = (10, 10, TimeSpan.FromMinutes(1));
    var limit = Thrown<My.Maths.GuestException>(maths.Forever);
    Console.WriteLine($"{limit.Outcome} {limit.Status} at {limit.Address} after {limit.Steps}");
    Console.WriteLine(limit.Messages.Contains(limit.Cause));
    maths.CancellationToken = cancelled;
    Console.WriteLine(Thrown<My.Maths.GuestException>(maths.Forever).Outcome == My.Maths.RunOutcome.Cancelled);
}

Console.WriteLine(string.Join(' ', Enum.GetValues<My.Maths.RunOutcome>().Take(9)));
Console.WriteLine(Guest.GuestProgram.Run(Input("1"), Stream.Null, Stream.Null, cancellationToken: cancelled));

// By reflection, for which a method has to stay the only one of its name.
Type exported = Assembly.Load("Guest").GetType("My.Maths");
using (var maths = (IDisposable)Activator.CreateInstance(exported))
{
    Console.WriteLine(exported.GetMethod("Minus").Invoke(maths, [9, 2]));
}

Show(exported, "AddressOf Serve Dispose Save");
Show(exported.GetNestedType("GuestWords"), "Read Write get_Item set_Item");
Show(typeof(KarmaProgram), "Instantiate");
Show(typeof(KarmaInstance), "AddressOf Serve Run Dispose GetDelegate");
Show(typeof(GuestWords), "Read Write get_Item set_Item");
Console.WriteLine(typeof(Guest.GuestProgram).GetMethods().Count(method => method.Name == "Run"));
Console.WriteLine(typeof(KarmaInstance).GetMethods().Count(method => method.Name is "GetFunction" or "GetAction"));

static void Show(Type type, string names)
{
    foreach (string name in names.Split(' '))
    {
        string parameters = string.Join(", ", type.GetMethod(name).GetParameters().Select(each => each.Name));
        Console.WriteLine($"{type}.{name}({parameters})");
    }
}

static T Thrown<T>(Action action)
    where T : Exception
{
    try
    {
        action();
    }
    catch (T thrown)
    {
        return thrown;
    }

    throw new Exception($"No {typeof(T).Name} was thrown.");
}

static MemoryStream Input(string text) => new(Encoding.ASCII.GetBytes(text));

static string Text(MemoryStream stream) => Encoding.ASCII.GetString(stream.ToArray());

delegate double Square(double x);

sealed class Unreadable(Exception failure) : MemoryStream
{
    public override int Read(byte[] buffer, int offset, int count) => throw failure;
}
