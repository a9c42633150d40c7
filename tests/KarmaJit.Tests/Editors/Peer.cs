using System.Diagnostics;
using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Editors;

/// <summary>The editor's end of the pipes to a real <c>karma lsp</c> or <c>karma dap</c>.</summary>
internal class Peer : IDisposable
{
    // Only a hung process takes this long.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(120);

    private readonly Process _process;
    private readonly List<JsonNode> _passedOver = [];

    public Peer(params string[] args)
    {
        var start = new ProcessStartInfo(ChildProcess.DotnetHost, [ChildProcess.KarmaDll, .. args])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        };
        start.Environment.Remove("KARMA_DIALECT");
        _process = Process.Start(start);
    }

    public static string Frame(string body) => $"Content-Length: {Encoding.UTF8.GetByteCount(body)}\r\n\r\n{body}";

    public void Send(object message) => SendText(Frame(JsonSerializer.Serialize(message)));

    public void SendText(string text)
    {
        _process.StandardInput.BaseStream.Write(Encoding.UTF8.GetBytes(text));
        _process.StandardInput.BaseStream.Flush();
    }

    /// <summary>Takes the oldest message that passes a test, and waits for it if need be.</summary>
    public JsonNode Take(Predicate<JsonNode> isMeant)
    {
        while (!_passedOver.Exists(isMeant))
        {
            Task<JsonNode> reading = Task.Factory.StartNew(Read, TaskCreationOptions.LongRunning);
            Assert.True(reading.Wait(Patience), "No more came after: " + string.Join('\n', _passedOver));
            _passedOver.Add(reading.Result);
        }

        JsonNode found = _passedOver.Find(isMeant);
        _passedOver.Remove(found);
        return found;
    }

    /// <summary>Takes all that have come so far and pass a test.</summary>
    public List<JsonNode> TakeAll(Predicate<JsonNode> isMeant)
    {
        List<JsonNode> found = _passedOver.FindAll(isMeant);
        _passedOver.RemoveAll(isMeant);
        return found;
    }

    public void CloseInput() => _process.StandardInput.Close();

    public void CloseOutput() => _process.StandardOutput.Close();

    public int AwaitExit()
    {
        Assert.True(_process.WaitForExit(Patience), "The process did not end.");
        return _process.ExitCode;
    }

    public void Dispose()
    {
        _process.Kill();
        _process.Dispose();
    }

    private JsonNode Read()
    {
        Stream stream = _process.StandardOutput.BaseStream;
        string header = "";
        while (!header.EndsWith("\r\n\r\n", StringComparison.Ordinal))
        {
            header += stream.ReadByte() is >= 0 and int next ? (char)next : throw new EndOfStreamException();
        }

        Assert.StartsWith("Content-Length: ", header, StringComparison.Ordinal);
        byte[] body = new byte[int.Parse(header.Split(':')[1], CultureInfo.InvariantCulture)];
        stream.ReadExactly(body);
        return JsonNode.Parse(body);
    }
}
