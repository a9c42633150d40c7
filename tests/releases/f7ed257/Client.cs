// A program written against the release f7ed257. It is frozen: a failure is mended in the product.
using System;
using System.Collections.Generic;
using System.IO;
using System.Linq;
using System.Reflection;
using System.Text;
using System.Threading;
using KarmaJit;

string path = Path.Combine(AppContext.BaseDirectory, "guest.krm");
var reading = new ReadOptions { Machine = "karma", Dialect = "classic", IncludeFolders = [], ConfineIncludes = true };
KarmaProgram program = KarmaProgram.LoadFile(path: path, options: reading);
Console.WriteLine($"machine {program.Machine}, {program.Warnings.Count} warnings");

foreach (Engine engine in new[] { Engine.Auto, Engine.Interpreter, Engine.Jit })
{
    Show(program, "21", new RunOptions { Engine = engine, MaxSteps = 100 });
    Show(program, "0", new RunOptions { Engine = engine, MaxSteps = 100 });
    Show(program, "21", new RunOptions { Engine = engine, MaxSteps = 3 });
    Show(program, "21", new RunOptions { Engine = engine, MaxSteps = 100, MaxOutput = 1 });
}

var everything = new RunOptions
{
    Timeout = TimeSpan.FromMinutes(1),
    MaxStack = 10,
    Strict = true,
    NoSleep = true,
    Seed = 1,
    FilesFolder = null,
    Registers = new Dictionary<int, ulong> { [3] = 9 },
};
Show(KarmaProgram.Load(content: new MemoryStream(program.ToImage()), name: "image"), "4", everything);
KarmaProgram endless = KarmaProgram.Assemble(source: "top: jmp top\nend top");
Console.WriteLine(endless.Run(Stream.Null, Stream.Null, cancellationToken: new CancellationToken(true)).Outcome);
Console.WriteLine(endless.Run(Stream.Null, Stream.Null, new() { Timeout = TimeSpan.FromMilliseconds(10) }).Outcome);
Console.WriteLine(program.Run(Input("1"), new Watched(new IOException("full"))).Outcome);
Console.WriteLine(Thrown(() => program.Run(Input("1"), new Watched(new TimeoutException()))));
Console.WriteLine(Thrown(() => program.Run(Input("1"), Stream.Null, new() { MaxSteps = -1 })) is not null);
var watched = new Watched(null);
program.Run(Input("1"), watched);
Console.WriteLine($"written on the calling thread: {watched.Thread == Environment.CurrentManagedThreadId}");
Console.WriteLine(string.Join(' ', Enum.GetValues<RunOutcome>().Take(7).Select(each => $"{each}={(int)each}")));

try
{
    KarmaProgram.Assemble("main: jmp nowhere\nend main");
}
catch (ProgramException refusal)
{
    ProgramDiagnostic first = refusal.Diagnostics[0];
    bool isNamed = first.Message.Contains("nowhere") && $"{first}{first.Help}".Contains("nowhere");
    Console.WriteLine($"{first.Path}:{first.Line}:{first.Column} {first.IsWarning} {isNamed}");
}

foreach (string input in new[] { "21", "0", "50000" })
{
    MemoryStream output = new(), error = new();
    int status = Guest.GuestProgram.Run(input: Input(input), output: output, error: error);
    Console.WriteLine($"compiled: {status} '{Text(output)}' {error.Length > 0}");
}

// By reflection. The next release overloaded GuestProgram.Run, so that one is found by its parameters.
var image = new MemoryStream();
program.Compile(assembly: image, name: "Late", options: null, symbols: null);
MethodInfo run = Assembly.Load(image.ToArray()).GetType("Late.GuestProgram")
    .GetMethod("Run", [typeof(Stream), typeof(Stream), typeof(Stream)]);
var reflected = new MemoryStream();
Console.WriteLine($"reflected: {run.Invoke(null, [Input("8"), reflected, Stream.Null])} '{Text(reflected)}'");
Console.WriteLine(KarmaProgram.RuntimeConfig.Contains("runtimeOptions"));
foreach (string name in "LoadFile Load Assemble ToImage Run Compile".Split(' '))
{
    MethodInfo method = Type.GetType("KarmaJit.KarmaProgram, KarmaJit").GetMethod(name);
    Console.WriteLine($"{name}({string.Join(", ", method.GetParameters().Select(parameter => parameter.Name))})");
}

static void Show(KarmaProgram program, string input, RunOptions options)
{
    var output = new MemoryStream();
    RunResult result = program.Run(input: Input(input), output: output, options: options);
    Console.WriteLine($"{result.Outcome} {result.Status} at {result.Address} after {result.Steps}: '{Text(output)}' "
        + $"[{string.Join(' ', result.Registers.Take(4))}] {result.Messages.Contains(result.Cause)}");
}

static string Thrown(Action action)
{
    try
    {
        action();
        return null;
    }
    catch (Exception thrown)
    {
        return thrown.GetType().Name;
    }
}

static MemoryStream Input(string text) => new(Encoding.ASCII.GetBytes(text));

static string Text(MemoryStream stream) => Encoding.ASCII.GetString(stream.ToArray());

sealed class Watched(Exception failure) : MemoryStream
{
    public int Thread { get; private set; }

    public override void Write(byte[] buffer, int offset, int count) =>
        Thread = failure is null ? Environment.CurrentManagedThreadId : throw failure;
}
