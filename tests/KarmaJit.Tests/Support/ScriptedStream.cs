using System.Collections.Concurrent;
using System.Text;

namespace KarmaJit.Tests.Support;

/// <summary>A host's own stream, whose reads wait for the test, and whose writes do what the test says.</summary>
internal sealed class ScriptedStream : MemoryStream
{
    private readonly BlockingCollection<string> _arrivals = [];

    /// <summary>Runs before each write, and may block or throw.</summary>
    public Action Writing { get; set; }

    /// <summary>Runs when a read is about to wait.</summary>
    public Action Starving { get; set; }

    public string Written => Encoding.ASCII.GetString(ToArray());

    /// <summary>Gives one read its bytes.</summary>
    public void Arrive(string text) => _arrivals.Add(text);

    public override int Read(byte[] buffer, int offset, int count)
    {
        if (_arrivals.Count == 0)
        {
            Starving?.Invoke();
        }

        return Encoding.Latin1.GetBytes(_arrivals.Take(), buffer.AsSpan(offset, count));
    }

    public override void Write(byte[] buffer, int offset, int count)
    {
        Writing?.Invoke();
        base.Write(buffer, offset, count);
    }
}
