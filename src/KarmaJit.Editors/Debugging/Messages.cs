using System.Text.Json;

namespace KarmaJit.Editors.Debugging;

// The parts of the Debug Adapter Protocol's messages that the adapter reads.
internal sealed record Request(int Seq, string Command, JsonElement? Arguments = null);

/// <summary>What the editor says of itself.</summary>
internal sealed record Client(
    bool LinesStartAt1 = true,
    bool ColumnsStartAt1 = true,
    bool SupportsInvalidatedEvent = false,
    bool SupportsMemoryEvent = false);

internal sealed record Source(string? Name = null, string? Path = null, int? SourceReference = null);

/// <summary>A breakpoint of any kind, with the parts that its kind has.</summary>
internal sealed record BreakpointRequest(
    int Line = 0,
    string Name = "",
    string InstructionReference = "",
    long Offset = 0,
    string DataId = "",
    string? Condition = null);

internal sealed record BreakpointsArguments(Source? Source = null, BreakpointRequest[]? Breakpoints = null);

internal sealed record StepArguments(string? Granularity = null);

internal sealed record StackTraceArguments(int StartFrame = 0, int Levels = 0);

internal sealed record ValueFormat(bool Hex = false);

internal sealed record VariablesArguments(
    int VariablesReference, string? Filter = null, int Start = 0, int Count = 0, ValueFormat? Format = null);

/// <summary>A variable by its container and name or, with no container, an expression.</summary>
internal sealed record VariableArguments(string Name, int VariablesReference = 0, string Value = "");

internal sealed record ExpressionArguments(
    string Expression, string Value = "", string? Context = null, ValueFormat? Format = null);

internal sealed record MemoryArguments(string MemoryReference, long Offset = 0, int Count = 0, byte[]? Data = null);

internal sealed record DisassembleArguments(
    string MemoryReference, int InstructionCount, long Offset = 0, int InstructionOffset = 0);
