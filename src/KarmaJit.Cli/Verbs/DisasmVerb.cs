using System.CommandLine;
using System.Globalization;
using KarmaJit.Cli.Options;
using KarmaJit.Cli.Parsing;
using KarmaJit.Cli.Shell;
using KarmaJit.Guests;
using KarmaJit.Runtime.Programs;
using KarmaJit.Sources;
using KarmaJit.Tools.Listings;
using KarmaJit.Translation.Passes;

namespace KarmaJit.Cli.Verbs;

internal sealed class DisasmVerb : Verb
{
    private readonly ProgramOptions _program;
    private readonly Option<string?> _output;
    private readonly Option<bool> _listing;
    private readonly Option<bool> _cfg;
    private readonly Option<bool> _ir;
    private readonly Option<bool> _il;
    private readonly Option<string?> _after;
    private readonly Option<string?> _function;
    private readonly PassOptions _passes;

    public DisasmVerb()
        : base("disasm",
            "Show a program as source that assembles back to the same image, or as the translator sees it.")
    {
        _program = new ProgramOptions(this);
        _output = DeclarePath("--output", "Write here instead of to standard output.", "-o");
        _listing = DeclareFlag("--listing", "Add addresses and raw contents.");
        _cfg = DeclareFlag("--cfg", "Show the basic blocks, as Graphviz DOT.");
        _ir = DeclareFlag("--ir", "Show the optimised IR of each region.");
        _il = DeclareFlag("--il", "Show the IL of each region.");
        _after = Declare(
            ValueOption.CreateChoice("--after", "With --ir, the pass to stop after.", Optimizer.Stages));
        _after.HelpName = "PASS";
        _function = Declare(new Option<string?>("--function")
        {
            Description = "With --ir, --il or --cfg, show only the function that has this label or address.",
            HelpName = "PLACE",
        });
        _passes = new PassOptions(this);
    }

    public override string[] Examples =>
    [
        "karma disasm hello.a",
        "karma disasm hello.krm --listing",
        "karma disasm hello.krm --cfg | dot -Tsvg > hello.svg",
        "karma disasm sort.krm --il --function partition",
        "karma disasm hello.krm --ir --after forward-loads --disable-pass inline",
    ];

    public override int Execute(ParseResult arguments, Terminal terminal)
    {
        Option<bool>[] views = Array.FindAll([_listing, _cfg, _ir, _il], arguments.GetValue);
        if (views is [var one, var other, ..])
        {
            throw Usage.Error($"{one.Name} and {other.Name} are different views", "ask for one at a time");
        }

        if (arguments.GetValue(_after) is not null && !arguments.GetValue(_ir))
        {
            throw Usage.Error("--after chooses a stage of the IR", "add --ir");
        }

        if (arguments.GetValue(_function) is not null && (views is [] || views[0] == _listing))
        {
            throw Usage.Error("--function chooses among what the translator sees", "add --ir, --il or --cfg");
        }

        ProgramRequest request = _program.Read(arguments);
        LoadedProgram program = request.Load(terminal);
        using OutputFile output = request.OpenOutput(arguments.GetValue(_output) ?? "-", program, terminal);
        var text = new MemoryStream();
        using (TextWriter writer = Terminal.OpenWriter(text))
        {
            Write(program, writer, arguments);
        }

        output.Write(text.ToArray());
        return 0;
    }

    private void Write(LoadedProgram program, TextWriter writer, ParseResult arguments)
    {
        if (arguments.GetValue(_cfg))
        {
            Translation().WriteControlFlow();
        }
        else if (arguments.GetValue(_ir))
        {
            Translation().WriteIr(arguments.GetValue(_after) ?? Optimizer.LastOptimization);
        }
        else if (arguments.GetValue(_il))
        {
            Translation().WriteIl();
        }
        else
        {
            program.Guest.Disassemble(program.Image, program.Map, arguments.GetValue(_listing), writer);
        }

        TranslationListing Translation()
        {
            var listing = new TranslationListing(program, writer, _passes.Read(arguments));
            if (arguments.GetValue(_function) is { } place)
            {
                listing.KeepTo(AddressOf(place, program));
            }

            return listing;
        }
    }

    private static uint AddressOf(string place, LoadedProgram program)
    {
        SourceLabel[] labels = program.Map?.Labels ?? [];
        if (Array.Find(labels, label => label.Name == place) is { } named)
        {
            return named.Address;
        }

        bool isHex = place.StartsWith("0x", StringComparison.OrdinalIgnoreCase);
        NumberStyles style = isHex ? NumberStyles.AllowHexSpecifier : NumberStyles.None;
        return uint.TryParse(isHex ? place[2..] : place, style, CultureInfo.InvariantCulture, out uint address)
            ? address
            : throw Usage.Error(
                $"the program has no label {Characters.Quote(place)}",
                labels is [] ? "an image has no labels: give an address, such as 0x2a"
                : Spelling.Suggest(place, labels.Select(label => label.Name)) ?? "give a label or an address");
    }
}
