using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Cli;

public sealed class TrainingTests : IDisposable
{
    // It divides by its second number, and takes one arm or the other by it.
    private const string Source = """
        main: syscall r1 100
            syscall r2 100
        again: cmpi r2 1
            jne other
            addi r4 3
            jmp next
        other: addi r4 5
        next: subi r1 1
            cmpi r1 0
            jne again
            div r4 r2 0
            syscall r4 102
            lc r0 0
            syscall r0 0
        end main
        """;

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void The_same_inputs_give_the_same_bytes_and_other_ones_than_no_training()
    {
        byte[] trained = Compile("2000000 1").Assembly;

        Assert.Equal(trained, Compile("2000000 1").Assembly);
        Assert.NotEqual(trained, Compile().Assembly);
    }

    [Fact]
    public void An_input_that_takes_a_path_which_training_never_took_gives_the_right_result()
    {
        Assert.Equal(new CommandResult(0, "", ""), Compile("2000000 1").Result);

        Assert.Equal(new CommandResult(0, "250000", ""), ChildProcess.RunDll(_folder.PathOf("p.dll"), "100000 2"));
    }

    [Fact]
    public void A_training_run_that_faults_is_reported_and_used()
    {
        (CommandResult result, byte[] assembly) = Compile("2000000 0");

        Assert.Equal(0, result.Status);
        Assert.Matches(@"0\.in: warning: the training run faulted at .*p\.krm:11\): division by zero", result.Error);
        Assert.NotEqual(Compile().Assembly, assembly);
    }

    [Fact]
    public void A_missing_input_is_refused_and_nothing_is_written()
    {
        CommandResult result = Command.Run(
            "compile", _folder.Write("p.krm", Source), "-o", _folder.PathOf("p.dll"), "--train", _folder.PathOf("no"));

        Assert.Equal(66, result.Status);
        Assert.False(File.Exists(_folder.PathOf("p.dll")));
    }

    private (CommandResult Result, byte[] Assembly) Compile(params string[] inputs)
    {
        string[] training = [.. inputs.SelectMany((text, i) => new[] { "--train", _folder.Write($"{i}.in", text) })];
        CommandResult result =
            Command.Run(["compile", _folder.Write("p.krm", Source), "-o", _folder.PathOf("p.dll"), .. training]);
        return (result, File.ReadAllBytes(_folder.PathOf("p.dll")));
    }
}
