using System.CommandLine;
using KarmaJit.Cli.Parsing;
using KarmaJit.Runtime.Settings;

namespace KarmaJit.Cli.Options;

/// <summary>The limits, protections and machine options of every verb that runs a program or builds them in.</summary>
internal sealed class SettingsOptions
{
    private readonly RunSettings _defaults;
    private readonly Option<long?> _maxSteps;
    private readonly Option<long?> _timeout;
    private readonly Option<long?> _maxOutput;
    private readonly Option<long?> _maxStack;
    private readonly Option<bool> _strict;
    private readonly Option<RegisterPreset[]> _presets;
    private readonly Option<bool>? _registers;
    private readonly Option<bool>? _noSleep;
    private readonly Option<long?> _seed;
    private readonly Option<string?>? _files;

    /// <param name="verb">The verb to declare them on.</param>
    /// <param name="defaults">
    /// What holds where no option says otherwise. An unattended verb gets no option that needs a person or shares a
    /// folder.
    /// </param>
    public SettingsOptions(Verb verb, RunSettings? defaults = null)
    {
        _defaults = defaults ?? new RunSettings();
        _maxSteps = Limit("--max-steps", "N", "Stop after exactly N instructions.", _defaults.MaxSteps, Numbers.Count);
        _timeout = Limit(
            "--timeout",
            "SECONDS",
            "Stop after this long, even while waiting.",
            _defaults.TimeoutMilliseconds,
            Numbers.Milliseconds,
            scale: 1000);
        _maxOutput = Limit(
            "--max-output",
            "BYTES",
            "Stop when the program writes more than this.",
            _defaults.MaxOutput,
            Numbers.Count);
        _maxStack = Limit(
            "--max-stack", "N", "Fault on a push once N words of stack are in use.", _defaults.MaxStack, Numbers.Count);
        _strict = verb.DeclareFlag("--strict", "Protect the special registers, the code and the constants.");
        _presets = verb.Declare(ValueOption.CreateRepeated("--set", "rN=VALUE", "Preset a register.", Numbers.Preset));
        _seed = verb.Declare(ValueOption.Create<long?>(
            "--seed", "N", "Make the guest's clock and random numbers repeat.", text => (long)Numbers.Word(text)));
        if (!_defaults.Unattended)
        {
            _registers = verb.DeclareFlag("--registers", "Print the final registers on standard error.");
            _noSleep = verb.DeclareFlag("--no-sleep", "Skip the waits that the guest asks for.");
            _files = verb.Declare(ValueOption.Create<string?>(
                "--allow-files", "DIR", "Let a Nabla guest open files inside this folder.", ValueOption.Folder));
        }

        Option<long?> Limit(
            string name,
            string valueName,
            string description,
            long usual,
            Func<string, long> parse,
            int scale = 1) => verb.Declare(
                ValueOption.Create<long?>(
                    name,
                    valueName,
                    usual == RunSettings.Unlimited ? description : $"{description} [default: {usual / scale}]",
                    text => parse(text)));
    }

    public RunSettings Read(ParseResult arguments) => Read(arguments, _defaults);

    public RunSettings Read(ParseResult arguments, RunSettings defaults) => defaults with
    {
        MaxSteps = arguments.GetValue(_maxSteps) ?? defaults.MaxSteps,
        TimeoutMilliseconds = arguments.GetValue(_timeout) ?? defaults.TimeoutMilliseconds,
        MaxOutput = arguments.GetValue(_maxOutput) ?? defaults.MaxOutput,
        MaxStack = arguments.GetValue(_maxStack) ?? defaults.MaxStack,
        Strict = arguments.GetValue(_strict),
        Presets = arguments.GetValue(_presets) is { Length: > 0 } presets ? presets : defaults.Presets,
        Seed = arguments.GetValue(_seed) ?? defaults.Seed,
        PrintRegisters = _registers is not null && arguments.GetValue(_registers),
        NoSleep = defaults.NoSleep || (_noSleep is not null && arguments.GetValue(_noSleep)),
        FilesFolder = _files is null ? null : arguments.GetValue(_files),
    };
}
