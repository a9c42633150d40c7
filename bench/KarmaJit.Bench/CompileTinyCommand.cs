using System.CommandLine;
using KarmaJit.Bench.Tiny;

namespace KarmaJit.Bench;

/// <summary>Compiles one Tiny program, to be read, debugged or profiled.</summary>
internal sealed class CompileTinyCommand : Command
{
    private readonly Argument<FileInfo> _source = new("FILE") { Description = "The program." };

    private readonly Option<FileInfo> _output = new("--output", "-o")
    {
        Description = "The Karma source to write.",
        Required = true,
    };

    private readonly Option<int> _seed = new("--seed") { Description = "Decides the compiler's conventions." };

    public CompileTinyCommand()
        : base("compile-tiny", "Compiles a Tiny program to Karma, with the lines that a debugger needs.")
    {
        Add(_source.AcceptExistingOnly());
        Array.ForEach<Option>([_output, _seed], Add);
        SetAction(Execute);
    }

    private int Execute(ParseResult arguments)
    {
        FileInfo source = arguments.GetRequiredValue(_source);
        FileInfo output = arguments.GetRequiredValue(_output);
        var conventions = new Conventions(arguments.GetValue(_seed), maxDepth: 0);
        try
        {
            string name = Path.GetRelativePath(output.DirectoryName!, source.FullName);
            string[] lines = TinyCompiler.Compile(File.ReadAllText(source.FullName), conventions, name);
            File.WriteAllLines(output.FullName, lines);
        }
        catch (Exception failure) when (failure is FormatException or IOException or UnauthorizedAccessException)
        {
            Console.Error.WriteLine($"{source.Name}: {failure.Message}");
            return 1;
        }

        Console.WriteLine(conventions);
        return 0;
    }
}
