using System.Text.Json.Nodes;
using KarmaJit.Tests.Editors.Debugging;
using KarmaJit.Tests.Editors.Language;
using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Editors.Protocol;

public sealed class ConnectionTests : IDisposable
{
    private static readonly string[] Malformed =
    [
        Peer.Frame("{\"id\": 1, "),
        Peer.Frame(new string('[', 100_000)),
        "Content-Length: -5\r\n\r\n",
        "Content-Length: 99999999999999\r\n\r\n",
        "Content-Type: text/plain\r\n\r\n",
        "Content-Length: 2\r\n\r\n{\"longer\": \"" + new string('x', 5000) + "\"}",
    ];

    private static readonly string[] Misshapen = Array.ConvertAll(
        ["null", "[]", "{}", "{\"id\": 7, \"method\": 5}", "{\"id\": [], \"method\": \"a\"}"], Peer.Frame);

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void The_language_server_answers_each_malformed_message_and_goes_on()
    {
        using var editor = new Editor(_folder.Root);

        Assert.All([.. Malformed, .. Misshapen], message =>
        {
            editor.SendText(message);
            JsonNode error = editor.Take(answer => answer["error"] is not null)["error"];
            Assert.Equal(Misshapen.Contains(message) ? -32600 : -32700, (int)error["code"]);
        });
        Assert.Empty(editor.Open("a.krm", "jmp 0\nend 0"));
    }

    [Fact]
    public void The_debug_adapter_reports_each_malformed_message_and_goes_on()
    {
        using var client = new DebugClient();

        Assert.All([.. Malformed, .. Misshapen], message =>
        {
            client.SendText(message);
            Assert.Contains("was no request", (string)client.Event("output")["output"]);
        });
        Assert.Contains("no command 'fly'", client.Refusal("fly"));
        Assert.Contains("$.program", client.Refusal("launch", new { program = 5 }));
    }

    [Theory]
    [InlineData("lsp")]
    [InlineData("dap")]
    public void Input_that_ends_inside_a_message_ends_a_server(string verb)
    {
        using var peer = new Peer(verb);

        peer.SendText("Content-Length: 100\r\n\r\n{");
        peer.CloseInput();

        Assert.Equal(0, peer.AwaitExit());
    }

    [UnixFact]
    public void A_closed_output_ends_the_language_server()
    {
        using var editor = new Editor(_folder.Root);

        editor.CloseOutput();
        editor.Send(new { id = 9, method = "shutdown" });

        Assert.Equal(141, editor.AwaitExit());
    }

    [Theory]
    [InlineData("jmp 0")]
    [InlineData("syscall r0 100")]
    [InlineData("syscall r0 102\njmp 0")]
    public void The_editors_leaving_ends_a_guest_that_spins_reads_or_fills_a_pipe_that_nobody_reads(string guest)
    {
        using DebugClient client = Start(guest);

        client.CloseInput();

        Assert.Equal(0, client.AwaitExit());
    }

    [UnixFact]
    public void A_closed_output_ends_a_guest_that_never_would()
    {
        using DebugClient client = Start("syscall r0 102\njmp 0");

        client.CloseOutput();

        Assert.Equal(141, client.AwaitExit());
    }

    private DebugClient Start(string guest)
    {
        var client = new DebugClient();
        client.Launch(_folder.Write("a.krm", guest + "\nend 0"));
        client.Body("configurationDone");
        return client;
    }
}
