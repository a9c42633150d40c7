using System.Text.Json;
using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Cli;

public sealed class RunVerbTests : IDisposable
{
    private const string ExitWith7 = "main: lc r0 7\nsyscall r0 0\nend main";

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_dash_reads_the_program_from_standard_input() =>
        Assert.Equal(new(0, "Hi", ""), Command.Run(["run", "-"], Programs.Hi));

    [Fact]
    public void An_assembled_image_runs_like_its_source()
    {
        Assert.Equal(
            0, Command.Run("asm", _folder.Write("sum.krm", Programs.Sum), "-o", _folder.PathOf("sum.a")).Status);

        Assert.Equal(new(0, "5\n", ""), Command.Run(["run", _folder.PathOf("sum.a")], "2 3"));
    }

    [Fact]
    public void A_missing_file_ends_with_66() =>
        Assert.Equal(66, Command.Run("run", _folder.PathOf("absent.krm")).Status);

    [Fact]
    public void The_environment_settles_the_dialect_and_the_option_overrides_it()
    {
        var framed = new Dictionary<string, string> { ["KARMA_DIALECT"] = "framed" };

        Assert.Equal(0, Command.Run(["run", "-"], ExitWith7).Status);
        Assert.Equal(7, Command.Run(["run", "-"], ExitWith7, framed).Status);
        Assert.Equal(0, Command.Run(["run", "-", "--dialect", "classic"], ExitWith7, framed).Status);
        Assert.Equal(64, Command.Run(["run", "-"], ExitWith7, new() { ["KARMA_DIALECT"] = "modern" }).Status);
    }

    [Fact]
    public void Presets_reach_the_guest_and_the_final_registers_go_to_standard_error()
    {
        CommandResult result = Command.Run(
            ["run", "-", "--set", "r1=-2", "--set", "r2=0x10", "--registers"],
            "main: add r2 r1 0\nsyscall r0 0\nend main");

        Assert.Equal("", result.Output);
        Assert.StartsWith("r0=0x00000000\nr1=0xfffffffe\nr2=0x0000000e\n", result.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("r16=1", "has r0 to r15")]
    [InlineData("r1=0x100000000", "does not fit")]
    public void A_preset_that_the_machine_cannot_hold_is_a_usage_error(string preset, string message)
    {
        CommandResult result = Command.Run(["run", "-", "--set", preset], Programs.Hi);

        Assert.Equal(64, result.Status);
        Assert.Contains(message, result.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(Programs.Hi, "--max-steps", "100", "exited", 0, 6)]
    [InlineData(Programs.PrintThenSpin, "--max-steps", "1e3", "step-limit", 124, 1000)]
    [InlineData(Programs.PrintThenDivideByZero, "--max-steps", "100", "fault", 70, 3)]
    [InlineData(Programs.Flood, "--max-output", "5", "output-limit", 124, null)]
    [InlineData(Programs.PrintThenSpin, "--timeout", "0.01", "time-limit", 124, null)]
    [InlineData(Programs.Misspelt, "--max-steps", "100", "rejected", 65, null)]
    public void The_report_says_how_the_run_ended(
        string program, string limit, string value, string ending, int status, int? steps)
    {
        (CommandResult result, JsonElement report) = RunWithReport(program, limit, value);

        Assert.Equal(status, result.Status);
        Assert.Equal(1, report.GetProperty("version").GetInt32());
        Assert.Equal(ending, report.GetProperty("ending").GetString());
        Assert.Equal(status, report.GetProperty("status").GetInt32());
        if (steps is not null)
        {
            Assert.Equal(steps, report.GetProperty("steps").GetInt32());
        }
    }

    [Fact]
    public void The_report_places_a_fault_in_the_source()
    {
        JsonElement fault = RunWithReport(Programs.PrintThenDivideByZero).Report.GetProperty("fault");

        Assert.Equal(
            """{"cause":"division by zero","address":2,"instruction":"div r0 r2 0","file":"p.krm","line":4}""",
            JsonSerializer.Serialize(fault));
    }

    [Fact]
    public void A_report_that_cannot_be_written_is_refused_before_the_program_runs()
    {
        CommandResult result = Command.Run(["run", "-", "--report", _folder.PathOf("absent/run.json")], Programs.Hi);

        Assert.Equal((73, ""), (result.Status, result.Output));
    }

    private (CommandResult Result, JsonElement Report) RunWithReport(string program, params string[] options)
    {
        CommandResult result =
            Command.Run(["run", _folder.Write("p.krm", program), "--report", _folder.PathOf("run.json"), .. options]);
        return (result, JsonElement.Parse(File.ReadAllText(_folder.PathOf("run.json"))));
    }
}
