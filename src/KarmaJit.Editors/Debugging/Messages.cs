using System.Text.Json;
using KarmaJit.Editors.Protocol;

namespace KarmaJit.Editors.Debugging;

// The parts of the Debug Adapter Protocol's messages that the adapter reads.
internal sealed record Request(int Seq, string Command, JsonElement? Arguments = null);

/// <summary>What the editor says of itself.</summary>
internal sealed record Client(
    string? ClientID = null,
    string? PathFormat = null,
    bool LinesStartAt1 = true,
    bool ColumnsStartAt1 = true,
    bool SupportsVariablePaging = false,
    bool SupportsMemoryReferences = false,
    bool SupportsInvalidatedEvent = false,
    bool SupportsMemoryEvent = false)
{
    /// <summary>The path of a file that the editor names.</summary>
    public string PathOf(string name) => PathFormat == "uri" ? FileNames.PathOf(name) ?? name : name;

    /// <summary>What the editor calls the file at a path.</summary>
    public string NameOf(string path) => PathFormat == "uri" ? FileNames.UriOf(path) : Path.GetFullPath(path);
}

internal sealed record Source(string? Name = null, string? Path = null, int? SourceReference = null);

/// <summary>A breakpoint of any kind, with the parts that its kind has.</summary>
internal sealed record BreakpointRequest(
    int Line = 0,
    string Name = "",
    string InstructionReference = "",
    long Offset = 0,
    string DataId = "",
    string? Condition = null,
    string? HitCondition = null,
    string? LogMessage = null);

internal sealed record BreakpointsArguments(Source? Source = null, BreakpointRequest[]? Breakpoints = null);

internal sealed record StepArguments(string? Granularity = null)
{
    public bool IsByInstruction => Granularity == "instruction";
}

internal sealed record ScopesArguments(int FrameId = 1);

internal sealed record StackTraceArguments(int StartFrame = 0, int Levels = 0);

internal sealed record ValueFormat(bool Hex = false);

internal sealed record VariablesArguments(
    int VariablesReference, string? Filter = null, int Start = 0, int Count = 0, ValueFormat? Format = null);

/// <summary>A variable by its container and name or, with no container, an expression.</summary>
internal sealed record VariableArguments(string Name, int VariablesReference = 0, string Value = "", int FrameId = 1);

internal sealed record ExpressionArguments(
    string Expression, string Value = "", string? Context = null, ValueFormat? Format = null, int FrameId = 1);

internal sealed record MemoryArguments(
    string MemoryReference, long Offset = 0, int Count = 0, byte[]? Data = null, bool AllowPartial = false);

internal sealed record DisassembleArguments(
    string MemoryReference, int InstructionCount, long Offset = 0, int InstructionOffset = 0);
