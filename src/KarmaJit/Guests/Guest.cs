using KarmaJit.Runtime.Execution;
using KarmaJit.Runtime.Programs;
using KarmaJit.Runtime.Settings;
using KarmaJit.Translation.Lifting;

namespace KarmaJit.Guests;

/// <summary>How surely a file belongs to a machine.</summary>
internal enum Claim
{
    No,

    /// <summary>It would load, but so might it on another machine.</summary>
    Possible,

    /// <summary>The extension or the content settles it.</summary>
    Certain,
}

/// <summary>
/// All that the library knows about one machine. The verbs and the back end see machines only through this.
/// </summary>
internal abstract class Guest
{
    /// <summary>What <c>--machine</c> calls it.</summary>
    public abstract string Name { get; }

    public abstract int RegisterCount { get; }

    public abstract int RegisterBytes { get; }

    public abstract Inspector Inspector { get; }

    public abstract Claim Recognize(string path, byte[] content);

    /// <summary>Reads an image or assembles a source, whichever the content is.</summary>
    /// <exception cref="Sources.DiagnosticException">
    /// The source does not assemble, or the image is malformed.
    /// </exception>
    public abstract LoadedProgram Load(string path, byte[] content, LoadOptions options);

    /// <summary>What the back end needs to translate a program that is to run under these settings.</summary>
    public abstract FrontEnd CreateFrontEnd(GuestImage image, RunSettings settings);

    /// <summary>
    /// Writes source that assembles back to the same image or, as a listing, the same with addresses and raw contents.
    /// </summary>
    public abstract void Disassemble(GuestImage image, SourceMap? map, bool listing, TextWriter writer);
}
