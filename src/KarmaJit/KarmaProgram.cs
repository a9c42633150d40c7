using System.Text;
using KarmaJit.Engines.Aot;
using KarmaJit.Engines.Jit;
using KarmaJit.Guests;
using KarmaJit.Machines;
using KarmaJit.Machines.Karma.Calling;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.IO;
using KarmaJit.Runtime.Machines.Karma;
using KarmaJit.Runtime.Settings;
using KarmaJit.Sources;
using KarmaJit.Translation;

namespace KarmaJit;

/// <summary>
/// A program for Karma or one of the smaller machines. Any number of threads may run it at once. Its runs share the
/// code that the JIT compiles, and that code is collected with it.
/// </summary>
public sealed class KarmaProgram
{
    private readonly LoadedProgram _program;

    private KarmaProgram(Func<LoadedProgram> load)
    {
        try
        {
            _program = load();
        }
        catch (DiagnosticException refusal)
        {
            throw new ProgramException(refusal.Diagnostics);
        }

        Executables = new ExecutableCache(_program);
        Warnings = Array.ConvertAll(_program.Warnings, warning => new ProgramDiagnostic(warning));
    }

    /// <summary>
    /// What <c>NAME.runtimeconfig.json</c> has to hold for <c>dotnet NAME.dll</c> to run a compiled program.
    /// </summary>
    public static string RuntimeConfig => AssemblyCompiler.RuntimeConfig;

    /// <summary>The machine: <c>karma</c>, <c>lab</c>, <c>karambit</c> or <c>nabla</c>.</summary>
    public string Machine => _program.Guest.Name;

    /// <summary>What the assembler or the loader found doubtful.</summary>
    public IReadOnlyList<ProgramDiagnostic> Warnings { get; }

    internal ExecutableCache Executables { get; }

    /// <summary>Reads a source or an image from a file.</summary>
    /// <param name="path">The file.</param>
    /// <param name="options">How to read it.</param>
    /// <exception cref="ProgramException">It cannot be read, does not assemble, or is malformed.</exception>
    public static KarmaProgram LoadFile(string path, ReadOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(path);
        return new(() => ProgramLoader.Load(path, (options ?? new()).ToLoadOptions()));
    }

    /// <summary>Reads a source or an image from a stream, to its end.</summary>
    /// <param name="content">The stream, which stays open.</param>
    /// <param name="name">
    /// The path that stands for it in messages, in inferring the machine, and in finding includes.
    /// </param>
    /// <param name="options">How to read it.</param>
    /// <exception cref="ProgramException">It cannot be read, does not assemble, or is malformed.</exception>
    public static KarmaProgram Load(Stream content, string name, ReadOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(content);
        ArgumentException.ThrowIfNullOrEmpty(name);
        return new(() => ProgramLoader.Load(name, content, (options ?? new()).ToLoadOptions()));
    }

    /// <summary>
    /// Assembles a source. It lies in no folder, so it can include only files in
    /// <see cref="ReadOptions.IncludeFolders"/>.
    /// </summary>
    /// <param name="source">The text, which messages call <c>source</c>.</param>
    /// <param name="options">How to read it.</param>
    /// <exception cref="ProgramException">It does not assemble.</exception>
    public static KarmaProgram Assemble(string source, ReadOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(source);
        LoadOptions confined = (options ?? new()).ToLoadOptions() with { ConfineIncludes = true, HasFolder = false };
        return new(() => ProgramLoader.Load("source", Encoding.UTF8.GetBytes(source), confined));
    }

    /// <summary>The image that <c>karma asm</c> writes.</summary>
    public byte[] ToImage() => _program.Image.ToFile();

    /// <summary>
    /// Runs the program on a fresh machine, on the calling thread. Faults, limits and cancellation are results, not
    /// exceptions.
    /// </summary>
    /// <param name="input">The guest's input, which is read ahead in blocks and stays open.</param>
    /// <param name="output">Takes the guest's output, is flushed before a read and at the end, and stays open.</param>
    /// <param name="options">The limits and options.</param>
    /// <param name="cancellationToken">Stops the run, even while it waits for input.</param>
    /// <exception cref="ArgumentException">
    /// A limit is negative, or a register's value does not suit the machine.
    /// </exception>
    public RunResult Run(
        Stream input, Stream output, RunOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(input);
        ArgumentNullException.ThrowIfNull(output);
        options ??= new();

        // The process's signals belong to the host, so nothing could wake a halted guest.
        RunSettings settings =
            options.ToSettings(_program.Guest) with { Unattended = true, Cancellation = cancellationToken };
        using var notes = new MemoryStream();
        using Machine machine = _program.Image.Start(settings, new GuestConsole(input, output, notes));
        long? steps = Executables.For(settings, options.Engine).Run(machine).Steps;
        return new RunResult(machine, _program.Map, steps, Encoding.UTF8.GetString(notes.ToArray()));
    }

    /// <summary>Makes a machine that lasts, whose functions can be called. It executes nothing yet.</summary>
    /// <param name="options">The options, and the limits of each call.</param>
    /// <param name="input">The guest's input, which is read ahead in blocks and stays open. Null is empty.</param>
    /// <param name="output">
    /// Takes the guest's output, is flushed after each call, and stays open. Null drops it.
    /// </param>
    /// <exception cref="NotSupportedException">The program is not for Karma.</exception>
    /// <exception cref="ArgumentException">A limit is negative, or a register's value does not suit.</exception>
    public KarmaInstance Instantiate(RunOptions? options = null, Stream? input = null, Stream? output = null)
    {
        if (FunctionFinder.ObjectionTo(_program) is { } objection)
        {
            throw new NotSupportedException($"Cannot instantiate it: {objection}; use Run.");
        }

        Engine engine = (options ??= new()).Engine;
        var console = new GuestConsole(input ?? Stream.Null, output ?? Stream.Null, new MemoryStream());
        var machine = (KarmaMachine)_program.Image.Start(options.ToSettings(_program.Guest), console);
        return new KarmaInstance(
            _program,
            new JitInstance(machine, _program.Map, settings => Executables.For(settings, engine).CreateSource()));
    }

    /// <summary>
    /// Compiles the program to an assembly that refers only to the framework. It has an entry point, and the method
    /// <c>int NAME.GuestProgram.Run(Stream input, Stream output, Stream error)</c>, with an overload that also takes
    /// a <see cref="CancellationToken"/>.
    /// </summary>
    /// <param name="assembly">Takes the assembly, and stays open.</param>
    /// <param name="name">The assembly's name, which is its file's without <c>.dll</c>.</param>
    /// <param name="options">The limits and options to build in.</param>
    /// <param name="symbols">Takes a portable PDB, if the program has a source.</param>
    /// <exception cref="ArgumentException">
    /// .NET could not load an assembly of that name, or an option is out of range.
    /// </exception>
    public void Compile(Stream assembly, string name, RunOptions? options = null, Stream? symbols = null)
    {
        ArgumentNullException.ThrowIfNull(assembly);
        ArgumentNullException.ThrowIfNull(name);
        if (Compilation.ObjectionTo(name) is { } objection)
        {
            throw new ArgumentException($"'{name}': {objection}.", nameof(name));
        }

        RunSettings settings = (options ?? new()).ToSettings(_program.Guest);

        // The caller's stack may be short, and its streams may belong to its thread.
        var image = new MemoryStream();
        MemoryStream? pdb = symbols is null ? null : new();
        DeepWork.ForEach(1, _ => AssemblyCompiler.Compile(
            _program, settings, name, image, SymbolOptions.In(pdb), face: PublicFace.ProgramOnly));
        image.WriteTo(assembly);
        pdb?.WriteTo(symbols!);
    }
}
