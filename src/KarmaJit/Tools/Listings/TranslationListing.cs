using System.Collections.Concurrent;
using System.Reflection;
using System.Reflection.Emit;
using KarmaJit.Guests;
using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.IO;
using KarmaJit.Runtime.Settings;
using KarmaJit.Translation;
using KarmaJit.Translation.Emitting;
using KarmaJit.Translation.Ir;
using KarmaJit.Translation.Lifting;
using KarmaJit.Translation.Passes;
using KarmaJit.Translation.Planning;

namespace KarmaJit.Tools.Listings;

/// <summary>Shows the stages of a program's translation, as <c>karma compile</c> makes it.</summary>
internal sealed class TranslationListing(LoadedProgram program, TextWriter writer, TranslationOptions? options = null)
{
    private readonly FrontEnd _front = program.Guest.CreateFrontEnd(program.Image, new RunSettings());
    private (uint Start, uint End) _wanted = (0, uint.MaxValue);

    /// <summary>Keeps to the regions that start in the function around an address.</summary>
    public void KeepTo(uint address)
    {
        uint[] starts = program.FunctionStarts(_front);
        uint end = starts.FirstOrDefault(start => start > address, uint.MaxValue);
        _wanted = (starts.LastOrDefault(start => start <= address), end);
    }

    /// <summary>The basic blocks, as Graphviz DOT. Calls are dashed.</summary>
    public void WriteControlFlow()
    {
        using Machine machine =
            program.Image.Start(new RunSettings(), new GuestConsole(Stream.Null, Stream.Null, Stream.Null));
        HeldBlock[] found = [.. Translate().SelectMany(region => region.Blocks).OrderBy(block => block.Start)];
        HashSet<uint> leaders = [.. found.Select(block => block.Start)];
        writer.Write("digraph program {\n    node [shape=box, fontname=\"monospace\"];\n");
        foreach (HeldBlock block in found.DistinctBy(block => block.Start))
        {
            // Regions cut the same code at different places, so cut it at all of them.
            int last = block.Flows.FindIndex(flow => flow.Kind != FlowKind.Next || leaders.Contains(flow.Next));
            int size = last < 0 ? block.Flows.Count : last + 1;
            Flow end = block.Flows[size - 1];
            IEnumerable<uint> addresses = block.Flows.Take(size - 1).Select(flow => flow.Next).Prepend(block.Start);
            IEnumerable<string> lines = addresses
                .Select(address => "  " + (machine.InstructionAt(address) ?? "(no instruction)"))
                .Prepend(Place(block.Start));
            writer.Write(
                $"    b{block.Start} [label=\"{string.Concat(lines.Select(line => Escape(line) + "\\l"))}\"];\n");
            WriteEdges(block.Start, end.Targets, end.Kind == FlowKind.Call ? " [style=dashed]" : "");
            WriteEdges(block.Start, end.Kind is FlowKind.Next or FlowKind.Call ? [end.Next] : [], "");
        }

        writer.Write("}\n");

        void WriteEdges(uint from, uint[] targets, string style) =>
            writer.Write(string.Concat(
                targets.Distinct().Where(leaders.Contains).Select(to => $"    b{from} -> b{to}{style};\n")));
    }

    /// <summary>
    /// Each region's IR after the last run of a stage, or where it would have run if it is switched off.
    /// </summary>
    public void WriteIr(string stage = Optimizer.LastOptimization)
    {
        var texts = new ConcurrentDictionary<uint, string>();
        WriteRegions(Translate(Keep), region => writer.Write(texts[region.Request.Entry]));

        void Keep(string pass, Graph graph, bool changed)
        {
            if (pass == stage && !graph.IsFloor && IsWanted(graph.Entry.Address))
            {
                texts[graph.Entry.Address] = Printer.Print(graph, program.Image.FormatAddress, showStates: true);
            }
        }
    }

    /// <summary>Each region's IL.</summary>
    public void WriteIl() => WriteRegions(Translate(), region => region.Il.WriteTo(new TextSink(writer, Place)));

    // Graphviz reads backslashes and HTML entities in a label.
    private static string Escape(string text) =>
        text.Replace("\\", "\\\\").Replace("\"", "\\\"").Replace("&", "&amp;").ReplaceLineEndings(" ");

    private List<TranslatedRegion> Translate(Action<string, Graph, bool>? afterPass = null) => ProgramTranslator
        .Translate(_front, metered: false, (options ?? new()) with { AfterPass = afterPass })
        .FindAll(region => !region.IsFloor && IsWanted(region.Request.Entry));

    private bool IsWanted(uint entry) => entry >= _wanted.Start && entry < _wanted.End;

    private string Place(uint address) => EndingText.ClosePlace(program.Image, program.Map, address);

    private void WriteRegions(List<TranslatedRegion> regions, Action<TranslatedRegion> write)
    {
        foreach (TranslatedRegion region in regions)
        {
            writer.Write(region == regions[0] ? "" : "\n");
            writer.Write(
                $"region {Place(region.Request.Entry)}: {region.Size} instructions, {region.Il.Bytes} bytes of IL\n");
            write(region);
        }
    }

    private sealed class TextSink(TextWriter writer, Func<uint, string> place) : IIlSink
    {
        public void Begin(IReadOnlyList<Type> locals, int labels) =>
            Line($".locals ({string.Join(", ", locals.Select((type, i) => $"{type.Name} {i}"))})");

        public void Emit(OpCode code, long operand) => Line(code.OperandType switch
        {
            OperandType.InlineNone => code.Name!,
            OperandType.InlineR =>
                FormattableString.Invariant($"{code.Name} {BitConverter.Int64BitsToDouble(operand)}"),
            _ => FormattableString.Invariant($"{code.Name} {operand}"),
        });

        public void Branch(OpCode code, int label) => Line($"{code.Name} L{label}");

        public void Switch(int[] labels) => Line($"switch ({string.Join(", ", labels.Select(label => $"L{label}"))})");

        public void Call(OpCode code, MethodInfo method) =>
            Line($"{code.Name} {method.DeclaringType!.Name}::{method.Name}");

        public void LoadField(FieldInfo field) => Line($"ldfld {field.DeclaringType!.Name}::{field.Name}");

        public void MarkLabel(int label) => writer.Write($"L{label}:\n");

        public void MarkSite(uint address) => Line("// " + place(address));

        private void Line(string text) => writer.Write($"    {text}\n");
    }
}
