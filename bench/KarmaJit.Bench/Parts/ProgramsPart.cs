using System.Text;
using KarmaJit.Bench.CrossCompiling;
using KarmaJit.Bench.Processes;
using KarmaJit.Bench.Reporting;

namespace KarmaJit.Bench.Parts;

/// <summary>Large programs from a C compiler, against the same Karma code compiled by gcc, and against QEMU.</summary>
internal sealed class ProgramsPart() : Part("programs")
{
    private const string ChartFile = "programs.svg";

    // The run in which warming up dominates has this many times less input.
    private const int Shortening = 10;

    // A wrong build may loop for ever.
    private static readonly TimeSpan Limit = TimeSpan.FromMinutes(5);

    private static readonly Column[] Speeds =
    [
        new("`karma run`", row => row.Run),
        new("Framed", row => row.Framed),
        new(".dll", row => row.Dll),
        new("Trained, ready to run", row => row.Trained),
        new("QEMU", row => row.Qemu),
        new("`--max-steps` ÷ without", row => row.Limited),
    ];

    private static readonly Column[] ShortSpeeds =
    [
        new("`karma run`", row => row.Short),
        new(".dll", row => row.ShortDll),
        new("Ready to run", row => row.ShortReady),
    ];

    private static readonly Column[] Costs =
    [
        new("Instructions", row => row.Instructions, count => $"{count:N0}"),
        new("Yardstick", row => row.Yardstick, Figures.Time),
        new("`karma compile`", row => row.Compiling.Seconds, Figures.Time),
        new("Its peak", row => row.Compiling.PeakMegabytes ?? double.NaN, size => $"{size:F0} MB"),
        new("The .dll", row => row.DllMegabytes, size => $"{size:F2} MB"),
        new("Peak of `karma run`", row => row.RunMegabytes, size => $"{size:F0} MB"),
    ];

    public override Section Measure(Workbench bench)
    {
        CProgram[] programs = bench.Chosen(CProgram.All, program => program.Name);
        Builds[] builds = [.. programs.Select(program => program.Build())];
        Row[][] results = [.. programs.Zip(builds, (program, built) => Measure(bench, program, built))];
        Row[] rows = [.. results.Select(result => result[0])];
        Row[] others = [.. results.SelectMany(result => result.Skip(1))];
        string text = $"{Tables(rows)}\n\n![Each program's time as a multiple of its yardstick's]({ChartFile})\n\n"
            + (others is [] ? "" : $"The baseline, in the same run:\n\n{Tables(others)}\n\n")
            + $"Fastest of {bench.Repeats} runs, on {Hardware.Describe()}.";
        return new Section(text) { Files = { [ChartFile] = Draw(rows) } };
    }

    /// <summary>A row for the <c>karma</c> that is measured, and one for the baseline if there is one.</summary>
    private static Row[] Measure(Workbench bench, CProgram program, Builds built)
    {
        Console.Error.WriteLine($"measuring {program.Name}");
        Entrant[] entrants =
            [.. new[] { bench.Tools, bench.Baseline }.OfType<Toolbox>().Select(t => Enter(t, built, bench.Repeats))];
        int size = bench.Scaled(program.Size);
        int shortSize = Math.Max(size / Shortening, 1);

        // A baseline may not have these options, so its rows repeat the figures.
        string training = Toolbox.Scratch($"{program.Name}.in");
        File.WriteAllText(training, $"{shortSize}\n");
        Launch ready = Precompile(bench.Tools, built, "ready");
        Launch trained = Precompile(bench.Tools, built, "trained", "--train", training);

        var full = Time(
            size, [built.Qemu, trained, .. entrants.SelectMany(e => new[] { e.Run, e.Framed, e.Dll, e.Limited })]);
        var brief = Time(shortSize, [ready, .. entrants.SelectMany(entrant => new[] { entrant.Run, entrant.Dll })]);
        double yardstick = full[built.Yardstick].Seconds;
        return
        [
            .. entrants.Select(entrant => new Row(program.Name, built.Instructions, yardstick, entrant.Compiling)
            {
                Run = full[entrant.Run].Seconds / yardstick,
                Framed = full[entrant.Framed].Seconds / yardstick,
                Dll = full[entrant.Dll].Seconds / yardstick,
                Short = brief[entrant.Run].Seconds / brief[built.Yardstick].Seconds,
                ShortDll = brief[entrant.Dll].Seconds / brief[built.Yardstick].Seconds,
                ShortReady = brief[ready].Seconds / brief[built.Yardstick].Seconds,
                Trained = full[trained].Seconds / yardstick,
                RunRounds = full[entrant.Run].RoundsOver(full[built.Yardstick]),
                DllRounds = full[entrant.Dll].RoundsOver(full[built.Yardstick]),
                Qemu = full[built.Qemu].Seconds / yardstick,
                Limited = full[entrant.Limited].Seconds / full[entrant.Run].Seconds,
                DllMegabytes = Figures.Megabytes(entrant.Dll.Arguments[0]),
                RunMegabytes = full[entrant.Run].PeakMegabytes ?? double.NaN,
            }),
        ];

        // The native build is there for its output, which owes nothing to the lowering.
        Dictionary<Launch, Measurement> Time(int input, Launch[] others)
        {
            Launch[] launches = [built.Native, built.Yardstick, .. others];
            Launch[] watched = [.. launches.Select(launch => launch with { TakesMemory = true, Limit = Limit })];
            Measurement[] results = Race.Run(bench.Repeats, Encoding.ASCII.GetBytes($"{input}\n"), watched);
            return Array.FindIndex(results, result => result.IsCutOff) is >= 0 and int late
                ? throw new BenchException($"'{launches[late]}' did not end in {Limit.TotalSeconds} s")
                : launches.Zip(results).ToDictionary();
        }
    }

    private static Entrant Enter(Toolbox tools, Builds built, int rounds)
    {
        string image = tools.Image(built.Classic);
        string dll = Path.ChangeExtension(image, ".dll");
        return new Entrant(
            Race.Run(rounds, [], tools.Karma("compile", image, "-o", dll) with { TakesMemory = true })[0],
            tools.Karma("run", image),
            tools.Karma("run", tools.Image(built.Framed)),
            new Launch("dotnet", dll),
            tools.Karma("run", image, "--max-steps", OverheadPart.FarLimit));
    }

    private static Launch Precompile(Toolbox tools, Builds built, string name, params string[] options)
    {
        string image = tools.Image(built.Classic);
        string dll = Path.Combine(Path.GetDirectoryName(image)!, name + ".dll");
        tools.Karma(["compile", image, "-o", dll, "--ready-to-run", .. options]).Run();
        return new Launch("dotnet", dll);
    }

    private static string Tables(Row[] rows) =>
        $"{Tabulate("Time ÷ the yardstick's", Speeds, rows)}\n\n"
        + $"Round by round, `karma run` took {Figures.Spread(rows.Select(row => row.RunRounds))} "
        + $"and the .dll {Figures.Spread(rows.Select(row => row.DllRounds))}.\n\n"
        + $"{Tabulate("The same on a tenth of the input", ShortSpeeds, rows)}\n\n{Tabulate("Program", Costs, rows)}";

    private static Table Tabulate(string corner, Column[] columns, Row[] rows)
    {
        var table = new Table([corner, .. columns.Select(column => column.Heading)]);
        Array.ForEach(rows, row => table.Add([row.Name, .. columns.Select(column => column.Show(column.Of(row)))]));
        table.AddSummary(["Geometric mean", .. columns.Select(c => c.Show(Figures.GeometricMean(rows.Select(c.Of))))]);
        return table;
    }

    private static string Draw(Row[] rows)
    {
        string[] series = ["karma run", ".dll", "QEMU"];
        ChartRow[] bars = [.. rows.Select(row => new ChartRow(row.Name, [row.Run, row.Dll, row.Qemu]))];
        const string Title = "Whole-process time ÷ the yardstick's (shorter is faster)";
        return Chart.Draw(Title, "yardstick", series, [.. bars, ChartRow.Mean("mean", bars)]);
    }

    private sealed record Entrant(Measurement Compiling, Launch Run, Launch Framed, Launch Dll, Launch Limited);

    private sealed record Column(string Heading, Func<Row, double> Of, Func<double, string>? Format = null)
    {
        public string Show(double figure) => (Format ?? Figures.Ratio)(figure);
    }

    private sealed record Row(string Name, int Instructions, double Yardstick, Measurement Compiling)
    {
        public double Run, Framed, Dll, Trained, Qemu, Limited, Short, ShortDll, ShortReady, DllMegabytes, RunMegabytes;
        public double[] RunRounds = [], DllRounds = [];
    }
}
