using KarmaJit.Guests;
using KarmaJit.Machines;
using KarmaJit.Machines.Karma;
using KarmaJit.Machines.Karma.Assembling;
using KarmaJit.Runtime;
using KarmaJit.Sources;

namespace KarmaJit.Tools.Grading.Roster;

/// <summary>Finds the program in a student's folder, whatever it is called and however deep it lies.</summary>
internal sealed class StudentFolder
{
    // Far more than a homework has. A folder with more was named by mistake, and all its files would be read.
    private const int MaxEntries = 2000;

    // Enough names to recognise a folder by, in one line.
    private const int MaxNamed = 5;

    private readonly DiskEntry _folder;
    private readonly LoadOptions _options;
    private readonly List<Diagnostic> _failures = [];

    public StudentFolder(DiskEntry folder, LoadOptions options)
    {
        _folder = folder;
        _options = HandIn.Confined(options, folder) with { IncludeFolders = [.. options.IncludeFolders, folder.Path] };
    }

    /// <summary>A program is looked for among each kind only if the kinds before it have none.</summary>
    private enum Kind
    {
        NamedAsSource,
        OtherText,
        Image,
    }

    public HandIn Search()
    {
        if (Files() is not { } files)
        {
            return Objecting(Verdict.NoProgram, $"the folder holds more than the limit of {MaxEntries} files");
        }

        List<Candidate> found = Candidates(files.Where(IsNamedAsSource));
        if (found.Count == 0)
        {
            found = Candidates(files.Where(file => !IsNamedAsSource(file)));
        }

        DiskEntry[] programs =
        [
            .. from candidate in found
               where candidate.Kind == found.Min(other => other.Kind)
               where !found.Exists(other => other.Includes(candidate) && !candidate.Includes(other))
               select candidate.File,
        ];
        return programs switch
        {
            [var program] => new HandIn(program, _options),
            [] when files.Count == 0 => Objecting(Verdict.NoProgram, "the folder holds no files"),
            [] => Objecting(Verdict.NoProgram, $"no file has 'end': {Named(files)}"),
            _ => Objecting(Verdict.SeveralPrograms, Named(programs), HelpOnSeveral(programs)),
        };
    }

    private static bool IsNamedAsSource(DiskEntry file) =>
        FileName.ExtensionOf(FileName.ExtensionOf(file.Name) == ".txt" ? file.Name[..^".txt".Length] : file.Name)
            is ".krm" or ".asm" or ".tb" or ".dis";

    private static bool HasEnd(SourceFile source) => Enumerable.Range(1, source.Lines.Length)
        .Select(line => new Statement(source.Line(line), Semicolons.Undecided))
        .Any(statement => statement.Is(Syntax.End) || statement.Is(Syntax.Entry));

    /// <returns>Null if there are too many.</returns>
    private List<DiskEntry>? Files()
    {
        var files = new List<DiskEntry>();
        var folders = new Queue<DiskEntry>([_folder]);
        int count = 0;
        while (folders.TryDequeue(out DiskEntry? folder))
        {
            foreach (DiskEntry entry in Attempt(folder.List) ?? [])
            {
                if (++count > MaxEntries)
                {
                    return null;
                }

                if (entry.IsHidden)
                {
                    continue;
                }

                // A link could lead to the teacher's solution.
                if (entry.IsLink)
                {
                    _failures.Add(new Diagnostic(entry.Path, "a symbolic link is not followed"));
                }
                else if (entry.IsFolder)
                {
                    folders.Enqueue(entry);
                }
                else
                {
                    files.Add(entry);
                }
            }
        }

        return files;
    }

    private List<Candidate> Candidates(IEnumerable<DiskEntry> files) =>
        [.. files.Select(file => Attempt(() => Examine(file))).OfType<Candidate>()];

    private Candidate? Examine(DiskEntry file)
    {
        byte[] content = file.Read();
        bool isText = SourceDecoder.IsText(content) && !ImageLoader.HasMagic(content);
        Kind kind = IsNamedAsSource(file) ? Kind.NamedAsSource : isText ? Kind.OtherText : Kind.Image;
        Guest? guest = Array.Find(GuestRegistry.All, Claims);
        if (guest is not KarmaGuest || !isText)
        {
            return guest is null ? null : new Candidate(file, kind, []);
        }

        // The line may stand in an included file, such as the teacher's driver.
        List<SourceFile> sources = new ProgramFiles(file.Path, content, _options).Sources;
        return sources.Exists(HasEnd)
            ? new Candidate(file, kind, [.. sources.Select(source => Path.GetFullPath(source.Path))])
            : null;

        bool Claims(Guest machine) => (_options.Machine ?? machine.Name) == machine.Name
            && machine.Recognize(file.Path, content) switch
            {
                Claim.Certain => true,
                Claim.Possible => file.Name.EndsWith(".krm.txt", StringComparison.OrdinalIgnoreCase)
                    || (_options.Machine is not null && kind != Kind.OtherText),
                _ => false,
            };
    }

    // One unreadable file does not hide the program beside it, but may explain why there is none.
    private T? Attempt<T>(Func<T?> read)
        where T : class
    {
        try
        {
            return read();
        }
        catch (DiagnosticException failure)
        {
            _failures.AddRange(failure.Diagnostics);
            return null;
        }
    }

    private string Named(IReadOnlyCollection<DiskEntry> files) =>
        string.Join(", ", files.Take(MaxNamed).Select(file => Path.GetRelativePath(_folder.Path, file.Path)))
        + (files.Count > MaxNamed ? $" and {files.Count - MaxNamed} more" : "");

    private string HelpOnSeveral(DiskEntry[] programs) =>
        Array.TrueForAll(programs, program => Path.GetRelativePath(_folder.Path, program.Path) != program.Name)
            ? $"help: keep one of them or, if this folder is the whole class, name '{Path.Join(_folder.Path, "*")}'\n"
            : "help: keep one of them, or name it in place of the folder\n";

    private HandIn Objecting(Verdict verdict, string message, string help = "") => new(_folder, _options)
    {
        Objection = new CaseResult("", verdict, Characters.Printable(message))
        {
            Details = DiagnosticText.Render(_failures) + help,
            Status = ExitStatus.CannotRead,
        },
    };

    /// <param name="File">A file that is a whole program.</param>
    /// <param name="Kind">How much it looks like one.</param>
    /// <param name="Sources">The full paths of the file and of all that it includes.</param>
    private sealed record Candidate(DiskEntry File, Kind Kind, string[] Sources)
    {
        public bool Includes(Candidate other) => Sources.Contains(Path.GetFullPath(other.File.Path));
    }
}
