using KarmaJit.Guests;
using KarmaJit.Runtime.Programs;
using Mono.Cecil;
using Mono.Cecil.Cil;

namespace KarmaJit.Engines.Aot;

/// <summary>Ties the regions' IL to the lines of the source, for a portable PDB.</summary>
internal sealed class SourceLines(LoadedProgram program, SourceMap map, SymbolOptions options)
{
    // A debugger has to find the files, wherever it is started.
    private readonly Document[] _documents = Array.ConvertAll(
        program.Sources,
        source => new Document(options.MapPath(Path.GetFullPath(source.Path))) { Type = DocumentType.Text });

    public Action<Instruction, uint> MarkerFor(MethodDefinition method) => (instruction, address) =>
    {
        if (map.LineAt(address) is { } line)
        {
            string text = program.Sources[line.File].Lines[line.Line - 1];
            int indent = text.Length - text.TrimStart().Length;
            method.DebugInformation.SequencePoints.Add(new SequencePoint(instruction, _documents[line.File])
            {
                StartLine = line.Line,
                EndLine = line.Line,
                StartColumn = Math.Min(indent + 1, ushort.MaxValue - 2),
                EndColumn = Math.Min(Math.Max(text.TrimEnd().Length, indent + 1) + 1, ushort.MaxValue - 1),
            });
        }
    };
}
