using System.Diagnostics;
using System.Text.Json.Nodes;
using KarmaJit.Editors.Protocol;

namespace KarmaJit.Bench.Editors;

/// <summary>Misspells a label in mid-file and mends it, and times the diagnostics of a real server.</summary>
internal sealed class Typist(string karma, int lines) : IDisposable
{
    private const int FunctionLines = 10;
    private const string Call = "    calli ";

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("karma-bench-");
    private readonly Process _server = new()
    {
        StartInfo = new ProcessStartInfo(karma, "lsp") { RedirectStandardInput = true, RedirectStandardOutput = true },
    };

    private int _version;

    private string Uri => FileNames.UriOf(Path.Combine(_folder.FullName, "large.krm"));

    /// <summary>The milliseconds from starting the server to its first diagnostics.</summary>
    public double Open()
    {
        string text = string.Concat(Enumerable.Range(0, lines / FunctionLines).Select(Function)) + "end function_0\n";
        long start = Stopwatch.GetTimestamp();
        _server.Start();
        Send(new { jsonrpc = "2.0", id = 1, method = "initialize", @params = new { capabilities = new { } } });
        Notify("textDocument/didOpen", new { textDocument = new { uri = Uri, version = _version, text } });
        return Await(errors: 0, start);
    }

    /// <summary>The milliseconds from a key to the diagnostics that it causes.</summary>
    public double Edit()
    {
        bool breaks = ++_version % 2 == 1;
        int line = (lines / 2) + FunctionLines - 2;
        var range = new
        {
            start = new { line, character = Call.Length },
            end = new { line, character = Call.Length + (breaks ? 0 : 1) },
        };
        long start = Stopwatch.GetTimestamp();
        Notify("textDocument/didChange", new
        {
            textDocument = new { uri = Uri, version = _version },
            contentChanges = new[] { new { range, text = breaks ? "x" : "" } },
        });
        return Await(errors: breaks ? 1 : 0, start);
    }

    public void Dispose()
    {
        _server.StandardInput.Close();
        _server.WaitForExit();
        _server.Dispose();
        _folder.Delete();
    }

    private static string Function(int number) => $"""
        total_{number}: uint32 {number}
        function_{number}:
            loadr r0 r14 2          # the count
        loop_{number}: load r1 total_{number}
            add r1 r0 0
            store r1 total_{number}
            cmpi r1 1000
            jl loop_{number}
        {Call}function_{number / 2}
            ret 1

        """;

    private void Notify(string method, object @params) => Send(new { jsonrpc = "2.0", method, @params });

    private void Send(object message) => _server.StandardInput.BaseStream.Write(Frames.Wrap(Json.Write(message)));

    private double Await(int errors, long start)
    {
        while (Frames.Read(_server.StandardOutput.BaseStream) is { } body)
        {
            if (JsonNode.Parse(body)?["params"] is { } published && (int?)published["version"] == _version)
            {
                return published["diagnostics"]?.AsArray().Count == errors
                    ? Stopwatch.GetElapsedTime(start).TotalMilliseconds
                    : throw new InvalidDataException($"Expected {errors} errors: {published}");
            }
        }

        throw new EndOfStreamException("The server ended.");
    }
}
