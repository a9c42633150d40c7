using KarmaJit.Guests;
using KarmaJit.Runtime.Programs;
using KarmaJit.Sources;
using Mono.Cecil;
using Mono.Cecil.Cil;

namespace KarmaJit.Engines.Aot;

/// <summary>Ties the regions' IL to the lines of the source, for a portable PDB.</summary>
internal sealed class SourceLines(LoadedProgram program, SourceMap map, SymbolOptions options)
{
    private readonly SourceTexts _texts = new(program);
    private readonly Dictionary<int, Document> _documents = [];

    /// <summary>What takes an offset in a method's IL, and the address of the guest instruction there.</summary>
    public Action<int, uint> MarkerFor(MethodDefinition method)
    {
        SourceLine? last = null;
        return (offset, address) =>
        {
            // A debugger stops at every point, so the many instructions of a compiled line share one.
            if (map.ShownLineAt(address) is { } line && (line != last || map.OriginAt(address) is null))
            {
                last = line;
                method.DebugInformation.SequencePoints.Add(PointAt(offset, line));
            }
        };
    }

    private SequencePoint PointAt(int offset, SourceLine line)
    {
        if (!_documents.TryGetValue(line.File, out Document? document))
        {
            // A debugger has to find the files, wherever it is started.
            string path = options.MapPath(Path.GetFullPath(_texts.PathOf(line.File)));
            document = new Document(path) { Type = DocumentType.Text };
            _documents[line.File] = document;
        }

        // The format has 29 bits for a line, and gives one number below that another meaning.
        int number = Math.Min(line.Line, SourceLimits.MaxLines);
        string text = _texts.TextOf(line.File, line.Line) ?? "";
        int indent = text.Length - text.TrimStart().Length;

        // Cecil asks for an instruction, and uses only its offset.
        Instruction instruction = Instruction.Create(OpCodes.Nop);
        instruction.Offset = offset;
        return new SequencePoint(instruction, document)
        {
            StartLine = number,
            EndLine = number,
            StartColumn = Math.Min(indent + 1, ushort.MaxValue - 2),
            EndColumn = Math.Min(Math.Max(text.TrimEnd().Length, indent + 1) + 1, ushort.MaxValue - 1),
        };
    }
}
