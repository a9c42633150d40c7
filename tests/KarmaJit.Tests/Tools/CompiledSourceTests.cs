using System.Text.Json.Nodes;
using KarmaJit.Bench.Tiny;
using KarmaJit.Guests;
using KarmaJit.Machines;
using KarmaJit.Sources;
using KarmaJit.Tests.Editors.Debugging;
using KarmaJit.Tests.Support;
using Mono.Cecil;

namespace KarmaJit.Tests.Tools;

/// <summary>With <c>.file</c> and <c>.loc</c>, every tool speaks in the lines that a compiler read.</summary>
public sealed class CompiledSourceTests : IDisposable
{
    private const string Python = """
        def share(n):
            return 12 // n
        for n in range(2, -1, -1):
            print(share(n))
        """;

    private const string Assembly = """
        .file 1 "prog.py"
        share:
            .loc 1 2 5 is_stmt 1
            lc r0 12
            lc r1 0
        .L1:
            div r0 r4 0
            ret 0
        main:
            .loc 1 3
            lc r4 2
        .L2:
            .loc 1 4
            addi r4 0
            calli share
            syscall r0 PRINTINT
            .loc 1 3
            subi r4 1
            .loc 1 3
            jmp .L2
        end main
        """;

    private readonly TempFolder _folder = new();
    private readonly string _python;
    private readonly string _program;

    public CompiledSourceTests()
    {
        _python = _folder.Write("prog.py", Python);
        _program = _folder.Write("prog.krm", Assembly);
    }

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_fault_and_its_calls_name_the_sources_lines_on_every_engine() => Assert.StartsWith(
        """
        karma: fault at 0x00002 (share+2, prog.py:2): division by zero
            div r0 r4 0        r0=12 r1=0 r4=0
          called from 0x00006 (main+2, prog.py:4)

        """,
        Outcome.OnEveryEngine(ProgramLoader.Load(_program, new LoadOptions())).Report);

    [Fact]
    public void The_run_report_names_the_sources_line()
    {
        Command.Run("run", _program, "--report", _folder.PathOf("run.json"));

        JsonNode fault = JsonNode.Parse(File.ReadAllText(_folder.PathOf("run.json")))["fault"];
        Assert.Equal(("prog.py", 2), ((string)fault["file"], (int)fault["line"]));
    }

    [Theory]
    [InlineData("break prog.py:2; run", "share, prog.py:2")]
    [InlineData("break 1; run", "share, prog.py:2")]
    [InlineData("next", "main+1, prog.py:4")]
    [InlineData("next 2", "main+4, prog.py:3")]
    [InlineData("next 3", "main+1, prog.py:4")]
    [InlineData("step 2", "share, prog.py:2")]
    [InlineData("step 3", "main+3, prog.py:4")]
    [InlineData("next 2; reverse-next", "main+1, prog.py:4")]
    [InlineData("next 2; reverse-step", "share, prog.py:2")]
    [InlineData("next 3; reverse-next", "main+4, prog.py:3")]
    [InlineData("stepi 2", "main+2, prog.py:4")]
    [InlineData("nexti 3; reverse-stepi", "share+3, prog.py:2")]
    [InlineData("break prog.krm:7; run", "share+2, prog.py:2")]
    public void The_debugger_stops_here(string commands, string place) => Assert.Contains(
        $" ({place}): ", Debug(commands).Split('\n').Last(line => line.StartsWith("0x", StringComparison.Ordinal)));

    [Theory]
    [InlineData("next", "    4 |     print(share(n))\n")]
    [InlineData("list", ">   3 | for n in range(2, -1, -1):\n")]
    [InlineData("list prog.krm:11", ">  11 |     lc r4 2\n")]
    [InlineData("disassemble", "> 0x00004  main: lc r4 2\nprog.py:4  print(share(n))\n  0x00005  .L2: addi r4 0\n")]
    public void The_debugger_shows_this(string commands, string text) => Assert.Contains(text, Debug(commands));

    [Fact]
    public void One_can_keep_to_the_assembly()
    {
        Assert.Contains("(main+1, prog.krm:14)", Debug("next", "--assembly"));
        Assert.Contains("prog.krm:4", Command.Run("profile", _program, "--assembly").Error);
    }

    [Fact]
    public void The_profile_counts_by_the_sources_lines()
    {
        string tables = Command.Run("profile", _program, "--html", _folder.PathOf("a.html")).Error;

        Assert.Matches(@"11 +45.8%  prog.py:2  return 12 // n\n +8 +33.3%  prog.py:4  print", tables);
        Assert.Contains(">2<td class=\"code\">    return 12 // n", File.ReadAllText(_folder.PathOf("a.html")));
    }

    [Fact]
    public void A_PDB_points_into_the_source()
    {
        Assert.Equal(0, Command.Run("compile", _program, "--pdb", "-o", _folder.PathOf("prog.dll")).Status);

        using var module = ModuleDefinition.ReadModule(_folder.PathOf("prog.dll"), new() { ReadSymbols = true });
        Assert.Equal(
            [(_python, 2), (_python, 3), (_python, 4)],
            module.GetTypes().SelectMany(type => type.Methods)
                .SelectMany(method => method.DebugInformation.SequencePoints)
                .Select(point => (point.Document.Url, point.StartLine)).Distinct().Order());
    }

    [Fact]
    public void An_editor_breaks_and_steps_in_the_source_and_can_step_by_instructions()
    {
        using var client = new DebugClient();
        client.Launch(_program);

        Assert.Equal(2, (int)client.Break(_python, new { line = 1 })[0]["line"]);
        Assert.Equal("breakpoint 2", client.Move("configurationDone"));
        Assert.Equal(
            [$"share {_python} 2", $"main {_python} 4"],
            client.Frames().Select(frame => $"{frame["name"]} {frame["source"]["path"]} {frame["line"]}"));
        client.Break(_python);
        Assert.Equal(
            ["step 4", "step 3", "step 4", "step 2", "step 4"],
            "stepOut next next stepIn stepBack".Split().Select(client.Move));

        string before = client.Evaluate("pc");
        client.Body("stepIn", new { threadId = 1, granularity = "instruction" });
        client.Event("stopped");
        Assert.Equal(("0x00006", "0x00000"), (before, client.Evaluate("pc")));
        Assert.Equal(7, (int)client.Break(_program, new { line = 6 })[0]["line"]);
    }

    [Fact]
    public void A_missing_source_costs_only_the_text()
    {
        File.Delete(_python);

        Assert.EndsWith("0x00000 (share, prog.py:2): lc r0 12    r0=0\n", Debug("break prog.py:2; run"));
        Assert.Contains(
            "45.8%  prog.py:2\n", Command.Run("profile", _program, "--html", _folder.PathOf("a.html")).Error);
        Assert.Contains("<td>11<td>45.8%<td class=\"line\">2<", File.ReadAllText(_folder.PathOf("a.html")));
        Assert.Equal(0, Command.Run("compile", _program, "--pdb", "-o", _folder.PathOf("prog.dll")).Status);
    }

    [UnixFact]
    public void A_source_that_is_a_named_pipe_is_not_waited_for()
    {
        File.Delete(_python);
        Assert.Equal(0, ChildProcess.Start("mkfifo", _python).Finish().Status);

        Assert.EndsWith("(main+1, prog.py:4): addi r4 0    r4=2\n", Debug("next"));
    }

    [Theory]
    [InlineData(".file \"x.c\"\n.file 1 \"src\" \"a.c\" md5 0x1", "src/a.c")]
    [InlineData(".file 1 \"C#/a;b.cs\" # why", "C#/a;b.cs")]
    [InlineData(@".file 1 ""lib\\\321\217.c""", "lib/я.c")]
    public void A_file_is_named_as_compilers_name_it(string directive, string name)
    {
        LoadedProgram program = KarmaSource.Load($"{directive}\n.loc 1 7\nla r0 0\n.loc 1 0\nret 0\nend 0");

        Assert.Equal($"{name}:7", program.Map.Describe(0));
        Assert.StartsWith("test.krm:", program.Map.Describe(1));
    }

    [Fact]
    public void Each_file_of_assembly_numbers_its_own_sources()
    {
        _folder.Write("lib/a.krm", ".file 1 \"a.py\"\n.loc 1 5\nret 0");
        string main = _folder.Write("b.krm", ".file 1 \"b.py\"\ninclude lib/a.krm\nret 0\n.loc 1 6\nret 0\nend 0");

        Assert.Equal(
            ["lib/a.py:5", "b.krm:3", "b.py:6"],
            new uint[] { 0, 1, 2 }.Select(ProgramLoader.Load(main, new LoadOptions()).Map.Describe));
    }

    [Theory]
    [InlineData(".loc 2 1", "there is no file 2")]
    [InlineData(".file 1 \"a\"\n.loc 1", "a file's number and a line")]
    [InlineData(".file 1 a.py", "a name in quotes")]
    [InlineData(".file 1 \"a\"\n.file 1 \"b\"", "another name already")]
    [InlineData(".file 1 \"\\033[31m\"", "cannot be a file's name")]
    public void An_error_names_its_cause(string source, string says)
    {
        Diagnostic error = Assert.Single(KarmaSource.Errors(source + "\nend 0"));

        Assert.Contains(says, error.Message);
    }

    [Fact]
    public void A_Tiny_program_is_stepped_by_its_lines_whatever_its_calls_look_like()
    {
        const string Tiny = """
            def twice(n):
                return n * 2
            def main():
                for i in range(2):
                    x = twice(i)
                    print(x)

            """;
        _folder.Write("a.tiny", Tiny);
        Assert.All(Enumerable.Range(0, 24), seed =>
        {
            File.WriteAllLines(_program, TinyCompiler.Compile(Tiny, new Conventions(seed, maxDepth: 0), "a.tiny"));

            string seen = Debug("break a.tiny:5; run; delete; next; next; next; step; backtrace 2");

            // In some conventions a function's heading has no code.
            IEnumerable<char> lines = seen.Split('\n').SkipWhile(line => line != "Breakpoint 1")
                .Where(line => line is [' ', _, _, _, _, ' ', '|', ..]).Select(line => line[4]);
            Assert.Matches("^5645[12]$", string.Concat(lines));
            Assert.Matches(@"#0 .* \(f.twice[+0-9]*, a.tiny:[12]\)\n#1 .* \(f.main\+\d+, a.tiny:5\)", seen);
        });
    }

    private string Debug(string commands, params string[] options)
    {
        CommandResult result = Command.Run(
            ["debug", _program, "--script", _folder.Write("script", commands.Replace(';', '\n')), .. options], "");
        Assert.True(result.Status == 0, result.Error);
        return result.Error;
    }
}
