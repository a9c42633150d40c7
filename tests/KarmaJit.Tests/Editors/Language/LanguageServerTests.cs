using System.Text.Json.Nodes;
using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Editors.Language;

public sealed class LanguageServerTests : IDisposable
{
    private const string Library = "# Doubles r0.\ntwice: add r0 r0 0\n    ret 0\n";
    private const string Main = "include lib/twice.krm\nmain: calli twice\n    syscall r0 102\nend main\n";

    private readonly TempFolder _folder = new();
    private readonly Editor _editor;

    public LanguageServerTests() => _editor = new Editor(_folder.Root);

    public void Dispose()
    {
        _editor.Dispose();
        _folder.Dispose();
    }

    [Fact]
    public void An_error_in_unsaved_text_appears_and_its_quick_fix_clears_it()
    {
        Assert.Empty(_editor.Open("a.krm", "main: lc r0 1 # 😀\r\n    jmp main\r\nend main"));
        Assert.Equal(
            ["1:8-12 the label 'mian' is not defined\nhelp: did you mean 'main'?"],
            _editor.Edit("a.krm", Editor.Range(1, 9, 11), "ia"));
        Assert.Empty(ApplyFix("a.krm", line: 1));

        Assert.Single(_editor.Edit("a.krm", Editor.Range(0, 18, 0, lines: 1), "\n    load r0 r3 1 # kept\n"));
        Assert.Empty(ApplyFix("a.krm", line: 1));
        Assert.Contains("loadr r s modifier", Hover("a.krm", 1, 5));
    }

    [Fact]
    public void An_included_file_is_judged_as_part_of_its_program_and_with_its_unsaved_text()
    {
        _folder.Write("main.krm", Main);
        _folder.Write("lib/twice.krm", Library);

        Assert.Empty(_editor.Open("lib/twice.krm", Library));
        Assert.Empty(_editor.Edit("lib/twice.krm", Editor.Range(1, 0, 5), "doubled"));
        Assert.Equal(["1:12-17 the label 'twice' is not defined"], _editor.Problems("main.krm"));

        _editor.Notify("textDocument/didClose", new { textDocument = new { uri = _editor.UriOf("lib/twice.krm") } });
        Assert.Empty(_editor.Problems("main.krm"));
    }

    [Fact]
    public void An_error_in_a_file_that_is_not_open_is_shown_there_until_the_disk_changes()
    {
        _folder.Write("я 100% 1.krm", "lc r16 0");
        string escaped = Uri.EscapeDataString("я 100% 1.krm");

        Assert.Empty(_editor.Open("a.krm", "include я 100% 1.krm\nend 0"));
        Assert.StartsWith("0:3-6 'r16' is not a register", Assert.Single(_editor.Problems(escaped)));

        _folder.Write("я 100% 1.krm", "lc r1 0");
        _editor.Notify("workspace/didChangeWatchedFiles", new { changes = Array.Empty<object>() });
        Assert.Empty(_editor.Problems(escaped));
    }

    [Fact]
    public void Files_that_include_each_other_are_one_program()
    {
        _folder.Write("b.krm", "include a.krm\nb: jmp a\n");

        Assert.Empty(_editor.Open("a.krm", "include b.krm\na: jmp b\nend a"));
        Assert.Empty(_editor.Open("b.krm", "include a.krm\nb: jmp a\n"));
        Assert.Equal(["a.krm 1:0-1"], _editor.Locations("textDocument/definition", _editor.At("b.krm", 1, 7)));
    }

    [Fact]
    public void Labels_are_found_and_renamed_in_every_program_that_shares_them_despite_errors()
    {
        _folder.Write("lib/twice.krm", Library);
        _folder.Write("other.krm", "include lib/twice.krm\nend twice");
        _folder.Write("stranger.krm", "twice: jmp twice\nend twice");
        Assert.NotEmpty(_editor.Open("main.krm", Main + "jz twice # twice\nstring \"a twice b\"\n???"));
        object use = _editor.At("main.krm", 1, 17, newName: "double_it");
        string[] all = ["lib/twice.krm 1:0-5", "main.krm 1:12-17", "main.krm 4:3-8", "other.krm 1:4-9"];

        Assert.Equal([all[0]], _editor.Locations("textDocument/definition", use));
        Assert.Equal(all, _editor.Locations("textDocument/references", use));
        Assert.Equal(
            all.Select(place => place + " double_it"),
            from file in _editor.Result("textDocument/rename", use)["changes"].AsObject()
            from edit in file.Value.AsArray()
            let text = $"{_editor.NameOf(file.Key)} {Editor.Span(edit["range"])} {edit["newText"]}"
            orderby text
            select text);
        Assert.Equal(
            ["lib/twice.krm 0:0-0"], _editor.Locations("textDocument/definition", _editor.At("main.krm", 0, 12)));
    }

    [Fact]
    public void A_rename_that_would_break_the_program_is_refused()
    {
        _editor.Open("a.krm", "main: jmp next\nnext: jmp main\nend main");

        Assert.Contains("already defined at a.krm:2", Refusal("next"));
        Assert.Contains("reserved word", Refusal("add"));
        Assert.All(
            ["", "1st", "a b", "a: jmp a\nb", "a#"], name => Assert.Contains("cannot be a label", Refusal(name)));
        Assert.Null(_editor.Result("textDocument/prepareRename", _editor.At("a.krm", 0, 7)));

        string Refusal(string name) =>
            (string)_editor.Request("textDocument/rename", _editor.At("a.krm", 0, 1, name))["error"]["message"];
    }

    [Fact]
    public void The_outline_tells_functions_from_places_and_data()
    {
        _editor.Open("a.krm", "f: ret 0\nmain: calli f\nloop:\n  oops\ntotal:\n  uint32 0\nend main");

        JsonNode outline = _editor.Result("textDocument/documentSymbol", _editor.At("a.krm", 0, 0));

        Assert.Equal(
            ["f 12 0", "main 12 1", "loop 20 3", "total 13 6"],
            outline.AsArray().Select(each => $"{each["name"]} {each["kind"]} {each["range"]["end"]["line"]}"));
    }

    [Fact]
    public void Completion_offers_what_may_stand_at_the_cursor()
    {
        _editor.Open("untitled:Untitled-1", "main: ad\n  add r0, r\n  load r0 \n  syscall r0 1\n  lc r0 \n# jmp \n");

        Assert.Superset(new HashSet<string> { "add", "string", "end" }, Words(0, 8).ToHashSet());
        Assert.DoesNotContain("prc", Words(0, 8));
        Assert.Equal(Enumerable.Range(0, 16).Select(number => $"r{number}"), Words(1, 11));
        Assert.Equal(["main"], Words(2, 10));
        Assert.Equal(
            "EXIT SCANINT SCANDOUBLE PRINTINT PRINTDOUBLE GETCHAR PUTCHAR 0 100 101 102 103 104 105".Split(),
            Words(3, 14));
        Assert.Equal(["main"], Words(4, 8));
        Assert.Empty(Words(5, 6));
        Assert.Contains("jmp", Words(6, 0));
        Assert.Equal("0:6-8", Editor.Span(Items(0, 8)[0]["textEdit"]["range"]));

        JsonArray Items(int line, int character) =>
            _editor.Result("textDocument/completion", _editor.At("untitled:Untitled-1", line, character)).AsArray();

        string[] Words(int line, int character) => [.. Items(line, character).Select(item => (string)item["label"])];
    }

    [Fact]
    public void Hover_explains_instructions_system_calls_registers_and_labels()
    {
        _folder.Write("lib/twice.krm", Library.Replace("Doubles", "```", StringComparison.Ordinal));
        _editor.Open("main.krm", Main + "mul r14 r0 0");

        Assert.Contains("The pair at r = r * x. Here x is the register s plus the modifier.", Hover("main.krm", 4, 1));
        Assert.Contains("stack pointer", Hover("main.krm", 4, 5));
        Assert.Contains("PRINTINT: Prints r in decimal", Hover("main.krm", 2, 16));
        Assert.Equal("````karma\n# ``` r0.\ntwice: add r0 r0 0\n````\n", Hover("main.krm", 1, 13));
        Assert.Null(_editor.Result("textDocument/hover", _editor.At("main.krm", 99, 0)));
    }

    [Theory]
    [InlineData("lab/multiply.dis", "lab")]
    [InlineData("karambit/hello.tb", "karambit")]
    [InlineData("karambit/shout.asm", "asm")]
    [InlineData("nabla/hello.asm", "nabla")]
    public void The_other_machines_have_diagnostics(string sample, string language)
    {
        string text = File.ReadAllText(Checkout.PathOf("samples", sample));
        int last = text.Count(c => c == '\n');

        Assert.Empty(_editor.Open(sample, text, language));
        Assert.StartsWith($"{last}:", Assert.Single(_editor.Edit(sample, null, text + "frobnicate 1 2")));
        Assert.Empty(_editor.Result("textDocument/documentSymbol", _editor.At(sample, 0, 0)).AsArray());
    }

    [Fact]
    public void The_options_say_how_to_read_programs()
    {
        _folder.Write("far/away.krm", "add: jmp add");
        using var editor = new Editor(_folder.Root, "--stdio", "--dialect", "framed", "-I", _folder.PathOf("far"));

        Assert.Empty(editor.Open("a.krm", "include away.krm\nend add"));
        Assert.Equal(["far/away.krm 0:0-3"], editor.Locations("textDocument/definition", editor.At("a.krm", 1, 5)));
    }

    [UnixFact]
    public void Including_a_named_pipe_does_not_hold_it_up()
    {
        Assert.Equal(0, ChildProcess.Start("mkfifo", _folder.PathOf("pipe.krm")).Finish().Status);

        Assert.Empty(_editor.Open("a.krm", "include pipe.krm\njmp 0\nend 0"));
    }

    [Fact]
    public void A_wrong_request_gets_its_error_and_costs_nothing_else()
    {
        _editor.Open("a.krm", "jmp 0\nend 0");

        Assert.Equal(-32601, Code("textDocument/nothing", new { }));
        Assert.Equal(-32602, Code("textDocument/hover", new { position = 7 }));
        Assert.Equal(-32600, Code("initialize", new { }));
        Assert.Equal(-32602, Code("textDocument/hover", _editor.At("closed.krm", 0, 0)));
        _editor.Notify("textDocument/didChange", new { textDocument = 3 });
        Assert.Empty(_editor.Edit("a.krm", Editor.Range(500, 9, -4, lines: -501), " "));

        Assert.Null(_editor.Result("shutdown", null));
        Assert.Equal(-32600, Code("textDocument/hover", _editor.At("a.krm", 0, 0)));
        _editor.Notify("exit", null);
        Assert.Equal(0, _editor.AwaitExit());

        int Code(string method, object arguments) => (int)_editor.Request(method, arguments)["error"]["code"];
    }

    [Fact]
    public void Named_values_labels_in_a_row_and_names_in_expressions_are_known()
    {
        const string Source = """
            .equ SIZE 3 # of a
            a: b: .space SIZE*2
            .const a+SIZE, 'b'
            load r0 (b + SIZE)
            syscall r0 PRINTINT
            end 0
            """;
        Assert.Empty(_editor.Open("a.krm", Source));

        Assert.Equal(
            ["a.krm 0:5-9", "a.krm 1:13-17", "a.krm 2:9-13", "a.krm 3:13-17"],
            _editor.Locations("textDocument/references", _editor.At("a.krm", 2, 10)));
        Assert.Equal(
            ["a.krm 1:3-4", "a.krm 3:9-10"], _editor.Locations("textDocument/references", _editor.At("a.krm", 3, 9)));
        Assert.Contains(".equ SIZE 3 # of a", Hover("a.krm", 3, 14));
        Assert.Contains("Reserves words", Hover("a.krm", 1, 8));
        Assert.Contains("syscall r 102\n```\nPRINTINT: Prints", Hover("a.krm", 4, 12));
        Assert.Null(_editor.Result("textDocument/prepareRename", _editor.At("a.krm", 4, 12)));
        Assert.Equal(
            ["SIZE 14", "a 13", "b 13"],
            _editor.Result("textDocument/documentSymbol", _editor.At("a.krm", 0, 0)).AsArray()
                .Select(each => $"{each["name"]} {each["kind"]}"));
        JsonNode offered = _editor.Result("textDocument/completion", _editor.At("a.krm", 2, 11))[0];
        Assert.Equal(("SIZE", "2:9-11"), ((string)offered["label"], Editor.Span(offered["textEdit"]["range"])));
    }

    [Fact]
    public void An_included_file_knows_the_programs_to_run()
    {
        string main = _folder.Write("main.krm", Main);
        _editor.Open("lib/twice.krm", Library);

        JsonNode programs = _editor.Result("karma/programs", _editor.At("lib/twice.krm", 0, 0));

        Assert.Equal(main, (string)Assert.Single(programs.AsArray()));
    }

    [Fact]
    public void An_editor_gets_only_what_it_can_use()
    {
        using var plain = new Editor(_folder.Root, new JsonObject(), []);
        plain.Open("a.krm", "main: jmp main\nend main");

        Assert.True((bool)plain.Offer["renameProvider"]);
        Assert.Null(plain.Offer["codeActionProvider"]);
        Assert.Equal(
            "plaintext", (string)plain.Result("textDocument/hover", plain.At("a.krm", 0, 7))["contents"]["kind"]);
        Assert.NotNull(plain.Result("textDocument/documentSymbol", plain.At("a.krm", 0, 0))[0]["location"]);
        Assert.Empty(plain.TakeAll(message => (string)message["method"] == "client/registerCapability"));
    }

    [Fact]
    public void It_asks_to_be_told_of_changes_on_the_disk_and_takes_the_answer()
    {
        JsonNode request = _editor.Take(message => (string)message["method"] == "client/registerCapability");
        _editor.Send(new { jsonrpc = "2.0", id = (string)request["id"], result = (string)null });

        Assert.Empty(_editor.Open("a.krm", "jmp 0\nend 0"));
        Assert.Contains("**/*.krm", request["params"].ToJsonString());
        Assert.Empty(_editor.TakeAll(message => message["error"] is not null));
    }

    [Theory]
    [InlineData("file:")]
    [InlineData("file://localhost")]
    public void Every_spelling_of_a_files_URI_finds_its_includes(string scheme)
    {
        _folder.Write("lib/twice.krm", Library);

        Assert.Empty(_editor.Open(_editor.UriOf("main.krm").Replace("file://", scheme), Main));
    }

    [Fact]
    public void A_byte_order_mark_and_half_a_surrogate_pair_count_as_characters()
    {
        Assert.StartsWith("0:5-6 ", Assert.Single(_editor.Open("a.krm", "\ufeffjmp x\nend 0")));

        _editor.SendText(Peer.Frame($$"""
            { "method": "textDocument/didChange", "params": {
              "contentChanges": [ { "text": "# \ud83d\njmp y\nend 0" } ],
              "textDocument": { "uri": "{{_editor.UriOf("a.krm")}}", "version": 9 } } }
            """));

        Assert.Equal(["1:4-5 the label 'y' is not defined"], _editor.Problems("a.krm", version: 9));
    }

    private string Hover(string name, int line, int character) =>
        (string)_editor.Result("textDocument/hover", _editor.At(name, line, character))["contents"]["value"];

    private string[] ApplyFix(string name, int line)
    {
        var request = new { textDocument = new { uri = _editor.UriOf(name) }, range = Editor.Range(line, 0, 0) };
        JsonNode action = Assert.Single(_editor.Result("textDocument/codeAction", request).AsArray());
        JsonNode edit = Assert.Single(action["edit"]["changes"][_editor.UriOf(name)].AsArray());
        return _editor.Edit(name, edit["range"], (string)edit["newText"]);
    }
}
