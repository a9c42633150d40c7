using KarmaJit.Guests;
using KarmaJit.Machines;
using KarmaJit.Runtime.Machines.Karma;
using KarmaJit.Sources;
using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Machines.Karma.Assembling;

public sealed class IncludeTests : IDisposable
{
    private static readonly LoadOptions Confined = new() { ConfineIncludes = true };

    private readonly TempFolder _folder = new();

    public IncludeTests()
    {
        _folder.Write("program/lib/near.krm", "f: ret 1");
        _folder.Write("program-too/far.krm", "f: ret 2");
    }

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Backslashes_in_a_path_part_folders() =>
        Assert.Equal(["main.krm", "lib/near.krm"], Load(@"lib\near.krm").Map.Files);

    [Fact]
    public void A_prc_in_an_included_file_makes_the_program_framed()
    {
        _folder.Write("program/calls.krm", "f: prc 0");

        Assert.Equal(Dialect.Framed, ((KarmaImage)Load("calls.krm").Image).Dialect);
    }

    [Fact]
    public void An_include_folder_is_searched_after_the_including_files_own()
    {
        LoadOptions options = Confined with { IncludeFolders = [_folder.PathOf("program-too")] };
        Assert.Equal(2u, ((KarmaImage)Load("far.krm", options).Image).Words[0] & 0xff);

        _folder.Write("program/far.krm", "f: ret 3");
        Assert.Equal(3u, ((KarmaImage)Load("far.krm", options).Image).Words[0] & 0xff);
    }

    [Theory]
    [InlineData("../program-too/far.krm")]
    [InlineData("lib/../../program-too/absent.krm")]
    public void A_confined_include_cannot_leave_the_folder_nor_tell_what_is_outside(string path)
    {
        Assert.EndsWith("is outside the program's folder", Refusal(path, Confined).Message);
        Assert.Equal(2, Load("../program-too/far.krm").Sources.Length);
    }

    [UnixFact]
    public void A_confined_include_follows_links_only_within_the_folder()
    {
        File.CreateSymbolicLink(_folder.PathOf("program/file.krm"), "../program-too/far.krm");
        Directory.CreateSymbolicLink(_folder.PathOf("program/out"), _folder.PathOf("program-too"));
        Directory.CreateSymbolicLink(_folder.PathOf("program/in"), "lib");
        File.CreateSymbolicLink(_folder.PathOf("program/loop.krm"), "loop.krm");

        Assert.All(
            ["file.krm", "out/far.krm", "loop.krm"],
            path => Assert.EndsWith("is outside the program's folder", Refusal(path, Confined).Message));
        Assert.Equal(2, Load("in/near.krm\ninclude lib/near.krm", Confined).Sources.Length);
    }

    [Theory]
    [InlineData("lib/naer.krm", "did you mean 'near.krm'?")]
    [InlineData("\"lib/near.krm\"", "without quotes")]
    [InlineData("lib", "it is a folder")]
    [InlineData("/lib/near.krm", "a path relative to this file")]
    [InlineData("", "a path relative to this file")]
    public void A_bad_include_is_one_error_and_not_one_for_each_label_that_it_held(string path, string says)
    {
        Diagnostic error = Refusal(path);

        Assert.Contains(says, $"{error.Message} {error.Help}");
    }

    [Fact]
    public void An_error_in_an_included_file_names_that_file()
    {
        _folder.Write("program/lib/bad.krm", "\nf: ret");

        Assert.Equal(
            (Path.GetFullPath(_folder.PathOf("program/lib/bad.krm")), 2),
            (Path.GetFullPath(Refusal("lib/bad.krm").Path), Refusal("lib/bad.krm").Line));
    }

    [Fact]
    public void Includes_nest_up_to_the_limit_even_on_a_small_stack()
    {
        for (int i = 0; i < SourceLimits.MaxIncludeDepth; i++)
        {
            _folder.Write($"program/{i}.krm", $"include {i + 1}.krm");
        }

        _folder.Write($"program/{SourceLimits.MaxIncludeDepth}.krm", "f: ret 0");

        Assert.Equal(SourceLimits.MaxIncludeDepth + 1, SmallStack.Run(() => Load("1.krm")).Sources.Length);
        Assert.Contains("nest deeper", SmallStack.Run(() => Refusal("0.krm")).Message);
    }

    private LoadedProgram Load(string included, LoadOptions options = null) =>
        ProgramLoader.Load(
            _folder.Write("program/main.krm", $"include {included}\nmain: calli f\nend main"),
            options ?? new LoadOptions());

    private Diagnostic Refusal(string included, LoadOptions options = null) =>
        Assert.Single(Assert.Throws<DiagnosticException>(() => Load(included, options)).Diagnostics);
}
