using System.Text.Json;
using KarmaJit.Editors.Protocol;
using KarmaJit.Sources;
using KarmaJit.Tools.Debugging;

namespace KarmaJit.Editors.Debugging;

/// <summary>
/// Speaks the Debug Adapter Protocol. One thread runs the guest and handles the requests: those that come while the
/// guest runs are handled between two instructions, or while it waits for input. So nothing needs a lock.
/// </summary>
internal sealed partial class DebugAdapter
{
    private const int ThreadId = 1;

    private readonly Connection _connection;
    private readonly Func<string[], DebugTarget> _load;
    private readonly Events _events;
    private readonly Handlers _handlers = new();
    private readonly BreakpointTable _breakpoints;

    // What has to follow the response to the present request.
    private readonly Queue<Action> _sequels = [];
    private Client _client = new();
    private bool _isInitialized;
    private Session? _session;
    private bool _isConfigured;
    private bool _hasLeft;

    private DebugAdapter(Connection connection, Func<string[], DebugTarget> load)
    {
        (_connection, _load, _events) = (connection, load, new Events(connection));
        _breakpoints = new BreakpointTable(_events.Say);
        _handlers.Answer<Client>("initialize", Initialize);
        _handlers.Obey<Launch>("launch", Launch);
        _handlers.Obey("configurationDone", FinishConfiguration);
        _handlers.Obey("terminate", () => _sequels.Enqueue(Terminate));
        _handlers.Obey("disconnect", () => _hasLeft = true);

        _handlers.Answer<BreakpointsArguments>("setBreakpoints", _breakpoints.SetLines);
        _handlers.Answer<BreakpointsArguments>("setFunctionBreakpoints", _breakpoints.SetFunctions);
        _handlers.Answer<BreakpointsArguments>("setInstructionBreakpoints", _breakpoints.SetInstructions);
        _handlers.Answer<BreakpointsArguments>("setDataBreakpoints", _breakpoints.SetData);
        _handlers.Answer<VariableArguments>(
            "dataBreakpointInfo", each => BreakpointTable.DescribeData(Session.Variables.Find(each)));
        _handlers.Answer("setExceptionBreakpoints", () => null);

        _handlers.Answer("continue", Continue);
        _handlers.Obey(
            "reverseContinue", () => Resume(backwards: true, debugger => debugger.Continue(backwards: true)));
        _handlers.Obey<StepArguments>("stepIn", each => Step(each, backwards: false, entersCalls: true));
        _handlers.Obey<StepArguments>("next", each => Step(each, backwards: false, entersCalls: false));
        _handlers.Obey("stepOut", StepOut);

        // It undoes a step over a call as one, and goes into the call from the view of instructions.
        _handlers.Obey<StepArguments>("stepBack", each => Step(each, backwards: true, each.IsByInstruction));
        _handlers.Obey("pause", () => _isPaused = true);

        _handlers.Answer("threads", () => new { threads = new[] { new { id = ThreadId, name = "guest" } } });
        _handlers.Answer<StackTraceArguments>("stackTrace", each => Session.Code.StackTrace(each));
        _handlers.Answer("exceptionInfo", DescribeEnding);
        _handlers.Answer("source", () => Session.Code.Text());
        _handlers.Answer<DisassembleArguments>("disassemble", each => Session.Code.Disassemble(each));
        _handlers.Answer<ScopesArguments>("scopes", each => Session.Variables.Scopes(each.FrameId));
        _handlers.Answer<VariablesArguments>("variables", each => Session.Variables.Variables(each));
        _handlers.Answer<MemoryArguments>("readMemory", each => Session.Memory.Read(each));
        _handlers.Answer<ExpressionArguments>("evaluate", Evaluate);

        _handlers.Answer<VariableArguments>(
            "setVariable", each => Edit(() => Session.Variables.Set(Session.Variables.Find(each), each.Value)));
        _handlers.Answer<ExpressionArguments>("setExpression", each => Assign(each, each.Expression, each.Value));
        _handlers.Answer<MemoryArguments>("writeMemory", each => Edit(() => Session.Memory.Write(each)));
    }

    private Session Session => _session ?? throw new CommandException("no program is launched");

    /// <param name="load">Reads a program, given the arguments that <c>karma debug</c> would take.</param>
    /// <returns>The exit status.</returns>
    public static int Serve(Stream input, Stream output, Func<string[], DebugTarget> load)
    {
        var connection = new Connection(input, output);
        return connection.Serve(new DebugAdapter(connection, load).Run);
    }

    private int Run()
    {
        while (!_hasLeft)
        {
            HandleNext();
        }

        _session?.Debuggee.Dispose();
        return 0;
    }

    private void HandleNext()
    {
        if (_connection.Receive() is not { } body)
        {
            _hasLeft = true;
            return;
        }

        // Whatever goes wrong costs this request alone, and the editor is told.
        Request? request = null;
        try
        {
            request = Json.Read<Request>(body);
            var handler = _handlers.Find(request.Command)
                ?? throw new CommandException($"there is no command {Characters.Quote(request.Command)}");
            _events.Respond(request, handler(request.Arguments));
        }
        catch (JsonException failure) when (request is null)
        {
            _events.Say("karma: a message was no request: " + failure.Message);
        }
        catch (Exception failure) when (request is not null)
        {
            _events.Refuse(request, (failure as CommandException)?.Explanation ?? failure.Message);
        }

        // A request selects a frame for itself alone. Conditions are about the innermost.
        _session?.Debuggee.Select(0);
        while (_sequels.TryDequeue(out Action? sequel))
        {
            sequel();
        }
    }

    private object Initialize(Client client)
    {
        _client = _isInitialized ? throw new CommandException("'initialize' comes only once") : client;
        _isInitialized = true;
        _sequels.Enqueue(() => _events.Send("initialized"));
        return new
        {
            supportsConfigurationDoneRequest = true,
            supportsTerminateRequest = true,
            supportsConditionalBreakpoints = true,
            supportsHitConditionalBreakpoints = true,
            supportsLogPoints = true,
            supportsFunctionBreakpoints = true,
            supportsInstructionBreakpoints = true,
            supportsDataBreakpoints = true,
            supportsStepBack = true,
            supportsSteppingGranularity = true,
            supportsExceptionInfoRequest = true,
            supportsEvaluateForHovers = true,
            supportsValueFormattingOptions = true,
            supportsSetVariable = true,
            supportsSetExpression = true,
            supportsReadMemoryRequest = true,
            supportsWriteMemoryRequest = true,
            supportsDisassembleRequest = true,
        };
    }

    private void Launch(Launch launch)
    {
        DebugTarget target = _session is null ? Load(launch) : throw new CommandException("a program is launched");
        var debuggee = new Debuggee(target, _events.OpenOutput("stdout"), _events.OpenOutput("stderr"), ReadTyped);
        var code = new CodeView(debuggee, _client, isImage: target.Program.Map is null);
        _session = new Session(launch, _client, debuggee, new Debugger(debuggee, IsInterrupted), code);
        foreach (object breakpoint in _breakpoints.Attach(_session))
        {
            _events.Send("breakpoint", new { reason = "changed", breakpoint });
        }

        _sequels.Enqueue(StartIfReady);
    }

    private DebugTarget Load(Launch launch)
    {
        try
        {
            DebugTarget target = _load(launch.ToCommandLine());
            Array.ForEach(target.Program.Warnings, warning => _events.Output("stderr", DiagnosticText.Render(warning)));
            return target;
        }
        catch (DiagnosticException refusal)
        {
            _events.Output("stderr", DiagnosticText.Render(refusal.Diagnostics));
            Diagnostic first = refusal.Diagnostics.FirstOrDefault(each => !each.IsWarning, refusal.Diagnostics[0]);
            string line = first.Line > 0 ? $":{first.Line}" : "";
            throw new CommandException($"{Path.GetFileName(first.Path)}{line}: {first.Message}", first.Help);
        }
    }

    private void FinishConfiguration()
    {
        if (!_isConfigured)
        {
            _isConfigured = true;
            _sequels.Enqueue(StartIfReady);
        }
    }

    private object Evaluate(ExpressionArguments request)
    {
        if (request.Context == "repl" && _isRunning)
        {
            Type(request.Expression);
            return new { result = "", variablesReference = 0 };
        }

        return request.Context == "repl" && !Expressions.IsCondition(request.Expression)
            && request.Expression.Split('=', 2) is [string target, string value]
                ? VariableView.AsResult(Assign(request, target, value))
                : Session.Variables.Evaluate(request);
    }

    private VariableView.Row Assign(ExpressionArguments request, string target, string value) => Edit(() =>
        Session.Variables.Set(Session.Variables.Find(new VariableArguments(target, FrameId: request.FrameId)), value));

    // One change shows in several places: a register in its notations, r15 in the call stack, a cell in memory.
    private T Edit<T>(Func<T> change)
    {
        T result = _isRunning ? throw new CommandException("the program is running", "pause it first") : change();
        _sequels.Enqueue(RefreshMemory);
        if (_client.SupportsInvalidatedEvent)
        {
            _sequels.Enqueue(() => _events.Send("invalidated", new { areas = (string[])["stacks", "variables"] }));
        }

        return result;
    }

    private void RefreshMemory()
    {
        foreach (object view in _client.SupportsMemoryEvent ? Session.Memory.Refreshers : [])
        {
            _events.Send("memory", view);
        }
    }
}
