using System.Text.Json;
using KarmaJit.Tests.Cli;
using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Tools.Grading.Roster;

public sealed class ClassListTests : Classroom
{
    private const string Library = "plus:\n add r0 r1 0\n ret 0";

    private static readonly string Caller = "include lib.krm\n" + Programs.Sum.Replace("add r0 r1 0", "calli plus");

    [Theory]
    [InlineData("class/*")]
    [InlineData("cl?ss/*/")]
    public void Every_folder_gets_a_row_whatever_it_holds(string pattern)
    {
        Student("ann");
        Folder.Write("class/b.ob/Sum.KRM", Programs.Sum);
        Folder.Write("class/cy/sum.krm.txt", Programs.Sum);
        Folder.Write("class/di/hw1/sum.krm", Programs.Sum.Replace("add", "mul"));
        Directory.CreateDirectory(Folder.PathOf("class/ed"));
        Folder.Write("class/flo/one.krm", Programs.Sum);
        Folder.Write("class/flo/two.krm", Programs.Sum);
        Folder.Write("class/gus/sum.zip", [0x50, 0x4b, 3, 4, 0, 0, 0, 0]);
        Folder.Write("class/__MACOSX/ann/._sum.krm", "");
        Folder.Write("class/.git/config", "");

        CommandResult marks = Grade([Folder.PathOf(pattern)], "--gradebook", "-");
        string text = Grade([Folder.PathOf(pattern)]).Output;

        Assert.Equal(
            ["ann,1,1,2", "b.ob,1,1,2", "cy,1,1,2", "di,1,0,1", "ed,0,0,0", "flo,,,", "gus,0,0,0"], Rows(marks));
        Assert.Equal((1, ""), (marks.Status, marks.Error));
        Assert.Contains("ed: 0 of 2 passed\n  no program: the folder holds no files\n", text);
        Assert.Contains("flo: 0 of 2 passed\n  several programs: one.krm, two.krm\n", text);
        Assert.Contains("gus: 0 of 2 passed\n  no program: no file has 'end': sum.zip\n", text);
    }

    [Theory]
    [InlineData("sum.krm~")]
    [InlineData("report.md")]
    [InlineData(".history/sum.krm")]
    [InlineData("__MACOSX/sum.krm")]
    public void A_copy_that_is_not_named_as_a_source_is_no_second_program(string copy)
    {
        Student("ann");
        Folder.Write("class/ann/" + copy, Programs.Sum);

        Assert.Equal(["ann,1,1,2"], Marks("class/ann"));
    }

    [Fact]
    public void A_source_comes_before_its_image_and_an_image_alone_is_graded()
    {
        Assert.Equal(0, Command.Run("asm", Student("ann", "mul"), "-o", Folder.PathOf("class/ann/sum.a")).Status);
        Student("ann");
        Assert.Equal(["ann,1,1,2"], Marks("class/ann"));

        File.Delete(Student("ann"));
        Folder.Write("class/ann/notes.txt", "The\nend is near");
        Assert.Equal(["ann,1,0,1"], Marks("class/ann"));
    }

    [Fact]
    public void An_included_file_is_no_program_even_if_it_has_the_end()
    {
        Folder.Write("class/ann/hw/sum.krm", Caller.Replace("lib.krm", "../lib.krm"));
        Folder.Write("class/ann/lib.krm", Library);
        Folder.Write(
            "class/bob/driver.krm",
            ".dialect framed\n" + Programs.Sum.Replace("add r0 r1 0", "jmp plus\nback:"));
        Folder.Write("class/bob/sum.krm", "include driver.krm\nplus:\n add r0 r1 0\n jmp back");

        Assert.Equal(["ann,1,1,2", "bob,1,1,2"], Marks("class/*"));
    }

    [Theory]
    [InlineData("karambit/hello.tb")]
    [InlineData("nabla/hello.asm")]
    [InlineData("lab/hello.dis")]
    public void A_program_for_another_machine_is_found(string sample)
    {
        string name = Path.GetFileName(sample);
        Folder.Write("class/ann/" + name, File.ReadAllBytes(Checkout.PathOf("samples", sample)));
        Folder.Write("class/ann/readme.txt", "My homework.");

        JsonElement program =
            JsonElement.Parse(Grade([Folder.PathOf("class/ann")], "--json", "-").Output).GetProperty("programs")[0];

        Assert.EndsWith(name, program.GetProperty("program").GetString());
        Assert.Equal("ann", program.GetProperty("student").GetString());
    }

    [Fact]
    public void Files_and_folders_mix_and_the_teachers_folders_are_no_students()
    {
        Folder.Write("ann/sum.krm", Programs.Sum);
        Folder.Write("bob.krm", Caller);
        Folder.Write("given/lib.krm", Library);

        CommandResult result = Grade([Folder.PathOf("*")], "--gradebook", "-", "-I", Folder.PathOf("given"));

        Assert.Equal(["ann,1,1,2", "bob,1,1,2"], Rows(result));
    }

    [Fact]
    public void A_pattern_of_files_warns_of_the_students_that_it_misses()
    {
        Student("ann");
        Student("bob");
        Folder.Write("class/cy/hw1/sum.krm", Programs.Sum);

        CommandResult result = Grade([Folder.PathOf("class/*/sum.krm")], "--gradebook", "-");

        Assert.Equal(["ann,1,1,2", "bob,1,1,2"], Rows(result));
        Assert.Contains("cy: warning: this folder has no 'sum.krm', and so no row in the gradebook", result.Error);
    }

    [Fact]
    public void A_pattern_that_matches_nothing_is_no_pass() => Assert.Equal(1, Grade([Folder.PathOf("x/*")]).Status);

    [Fact]
    public void The_class_named_as_one_student_gets_advice()
    {
        Student("ann");
        Student("bob");

        Assert.Contains("if this folder is the whole class", Grade([Folder.PathOf("class")]).Output);
    }

    [Fact]
    public void A_report_does_not_overwrite_a_program_that_was_found() =>
        Assert.Equal(64, Grade([Folder.PathOf("class/*")], "--csv", Student("ann")).Status);

    [Fact]
    public void A_folder_of_too_many_files_is_refused_alone()
    {
        Student("ann");
        Student("bob");
        for (int i = 0; i < 2000; i++)
        {
            Folder.Write($"class/bob/{i}", "");
        }

        string text = Grade([Folder.PathOf("class/*")]).Output;

        Assert.EndsWith("no program: the folder holds more than the limit of 2000 files\n2 passed, 2 failed\n", text);
    }

    [UnixFact]
    public void A_link_in_a_students_folder_is_not_followed()
    {
        Directory.CreateDirectory(Folder.PathOf("class/ann"));
        File.CreateSymbolicLink(Folder.PathOf("class/ann/sum.krm"), Folder.Write("solution.krm", Programs.Sum));
        Directory.CreateSymbolicLink(Folder.PathOf("class/ann/up"), Folder.Root);

        Assert.Equal(["ann,0,0,0"], Marks("class/*"));
        Assert.Contains("a symbolic link is not followed", Grade([Folder.PathOf("class/*")]).Output);
    }

    [UnixTheory]
    [InlineData("class/bob/sum.krm", "class/*", 1)]
    [InlineData("class/bob/sum.krm", "class/*/sum.krm", 1)]
    [InlineData("cases/c.out", "class/*", 66)]
    public void A_named_pipe_does_not_stall_the_grading(string pipe, string programs, int status)
    {
        Student("ann");

        CommandResult result = Shell($"""mkdir class/bob; mkfifo {pipe}; exec "$@" {programs}""").Finish();

        Assert.Equal(status, result.Status);
        Assert.Contains($"{pipe}: error: cannot read the file: it is a pipe", result.Output + result.Error);
    }

    [UnixFact]
    public void A_program_may_come_through_a_pipe_that_has_a_writer() =>
        Assert.Equal(0, Shell($"""(sleep 1; cat '{Student("ann")}') | "$@" /dev/stdin""").Finish().Status);

    // "Яна" and "Юля", which .NET turns into one and the same string, and a library called "б.krm".
    [LinuxTheory]
    [InlineData("class/*")]
    [InlineData("class/*/")]
    [InlineData("'class/*'")]
    [InlineData("class/*/sum.krm")]
    [InlineData("'class/*/sum.krm'")]
    public void Names_in_Windows_1251_are_graded(string programs)
    {
        Folder.Write("one/sum.krm", Caller.Replace("lib.krm", "б.krm"));
        Folder.Write("lib.krm", Library);
        Folder.Write("two/sum.krm", Programs.Sum.Replace("add", "mul"));

        CommandResult result = Shell($"""
            mkdir class; mv lib.krm one/$(printf '\341').krm
            mv one class/$(printf '\337\355\340'); mv two class/$(printf '\336\353\377')
            "$@" {programs} --gradebook -; rm -r class
            """).Finish();

        Assert.Equal("", result.Error);
        Assert.Equal(["Юля,1,0,1", "Яна,1,1,2"], Rows(result));
    }

    private static string[] Rows(CommandResult marks) => marks.Output.Split("\r\n")[2..^1];

    private string[] Marks(string pattern) => Rows(Grade([Folder.PathOf(pattern)], "--gradebook", "-"));
}
