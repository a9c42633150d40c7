using System.Globalization;
using KarmaJit.Editors.Protocol;
using KarmaJit.Tools.Debugging;

namespace KarmaJit.Editors.Debugging;

/// <summary>
/// The editor's breakpoints. It sets a whole group at a time: those of one file, or all of another kind. It may do so
/// before it launches the program, and then they wait.
/// </summary>
/// <param name="log">Shows the message of a log point.</param>
internal sealed class BreakpointTable(Action<string> log)
{
    private readonly Dictionary<string, Wanted[]> _groups = [];
    private Session? _session;
    private int _numbered;

    private delegate Stop Placer(Session session, BreakpointRequest request, Func<bool>? condition);

    private IEnumerable<Wanted> All => _groups.Values.SelectMany(group => group);

    /// <summary>Names what a variable's breakpoint would watch, by an id that the editor sends back.</summary>
    public static object DescribeData(Variable variable) => variable.Shape is Shape.Array or Shape.Text
        ? new { dataId = Json.Null, description = "watch one of its cells" }
        : new
        {
            dataId = $"{variable.Slot.Storage} {variable.Slot.Index} {variable.Slot.Count} {NameOf(variable)}",
            description = NameOf(variable),
            accessTypes = (string[])["write"],
        };

    /// <summary>Places those that have waited, and tells what became of them.</summary>
    public object[] Attach(Session session)
    {
        _session = session;
        return [.. All.Select(Place)];
    }

    public object SetLines(BreakpointsArguments arguments) => Set(
        $"lines {arguments.Source?.Path ?? arguments.Source?.Name}", "breakpoint", arguments,
        (session, request, condition) =>
            session.Debugger.Break(session.Code.AddressesOf(arguments.Source, request.Line), "", condition));

    public object SetFunctions(BreakpointsArguments arguments) => Set(
        "functions", "function breakpoint", arguments,
        (session, request, condition) =>
            session.Debugger.Break(new Locations(session.Debuggee).AddressesOf(request.Name), "", condition));

    public object SetInstructions(BreakpointsArguments arguments) => Set(
        "instructions", "instruction breakpoint", arguments,
        (session, request, condition) => session.Debugger.Break(
            new Locations(session.Debuggee)
                .AddressesOf($"*{session.Code.AddressOf(request.InstructionReference, request.Offset)}"),
            "",
            condition));

    public object SetData(BreakpointsArguments arguments) => Set("data", "data breakpoint", arguments, Watch);

    /// <summary>The editor's numbers for the stops that a move met, and its word for the kind of the first.</summary>
    public (int[] Ids, string? Reason) Identify(Arrival arrival)
    {
        Stop[] stops = [.. arrival.Changes.Select(change => change.Watchpoint), .. arrival.Hits];
        Wanted[] met = [.. stops.SelectMany(stop => All.Where(each => each.Is(stop)))];
        return ([.. met.Select(each => each.Id)], met.FirstOrDefault()?.Reason);
    }

    private static string NameOf(Variable variable) => variable.Expression ?? variable.Slot.Storage switch
    {
        Storage.Register => $"r{variable.Slot.Index}",
        Storage.Cell => $"[{CodeView.Reference(variable.Slot.Index)}]",
        _ => variable.Name,
    };

    private static Stop Watch(Session session, BreakpointRequest request, Func<bool>? condition) =>
        request.DataId.Split(' ', 4) is [string storage, string index, string count, string name]
        && Enum.TryParse(storage, out Storage kind)
        && uint.TryParse(index, CultureInfo.InvariantCulture, out uint first)
        && byte.TryParse(count, CultureInfo.InvariantCulture, out byte parts)
        && new Slot(kind, first, parts) is var slot && session.Debuggee.Has(slot)
            ? session.Debugger.Watch(slot, name, condition)
            : throw new CommandException("the data id is not one that 'dataBreakpointInfo' gave");

    private object Set(string group, string reason, BreakpointsArguments arguments, Placer placer)
    {
        Wanted[] replaced = _groups.GetValueOrDefault(group, []);
        _session?.Debugger.Delete(stop => Array.Exists(replaced, each => each.Is(stop)));
        _groups[group] = Array.ConvertAll(
            arguments.Breakpoints ?? [], each => new Wanted(++_numbered, reason, arguments.Source, each, placer));
        return new { breakpoints = Array.ConvertAll(_groups[group], Place) };
    }

    private object Place(Wanted wanted)
    {
        try
        {
            Session session = _session ?? throw new CommandException("the program is not launched yet");
            Func<bool>? condition = Trigger.Of(wanted.Request, session, log);
            wanted.Stop = session.Launch.NoDebug
                ? throw new CommandException("the program runs without debugging")
                : wanted.Placer(session, wanted.Request, condition);
            (Source? source, int? line) =
                wanted.Stop is Breakpoint at ? session.Code.LineAt(at.Addresses[0], wanted.Source) : default;
            return new { id = wanted.Id, verified = true, source, line };
        }
        catch (CommandException refusal)
        {
            return new { id = wanted.Id, verified = false, message = refusal.Explanation };
        }
    }

    private sealed record Wanted(int Id, string Reason, Source? Source, BreakpointRequest Request, Placer Placer)
    {
        public Stop? Stop { get; set; }

        public bool Is(Stop stop) => ReferenceEquals(Stop, stop);
    }
}
