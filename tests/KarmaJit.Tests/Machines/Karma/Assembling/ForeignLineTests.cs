using KarmaJit.Sources;
using KarmaJit.Tests.Support;

namespace KarmaJit.Tests.Machines.Karma.Assembling;

public class ForeignLineTests
{
    [Fact]
    public void Following_the_hints_gives_the_program_that_was_meant()
    {
        string[] lines = File.ReadAllLines(Mistakes.PathOf("hints.krm"));
        foreach (Diagnostic error in KarmaSource.Errors(string.Join('\n', lines)))
        {
            (int column, int length, string text) = error.Fix;
            lines[error.Line - 1] = lines[error.Line - 1].Remove(column - 1, length).Insert(column - 1, text);
        }

        Assert.Equal(["    jeq main", "    calli f", "    syscall r0 102"], lines[3..6]);
    }

    [Theory]
    [InlineData("jnz f", "jne f")]
    [InlineData("JE f", "jeq f")]
    [InlineData("jb f", "jl f")]
    [InlineData("ja f", "jg f")]
    [InlineData("jae f", "jge f")]
    [InlineData("j f", "jmp f")]
    [InlineData("jal ra, f", "calli f")]
    [InlineData("call r0 f", "calli f")]
    [InlineData("call r3", "call r3 r3 0")]
    [InlineData("jr $ra", "ret 0")]
    [InlineData("ret", "ret 0")]
    [InlineData("halt", "syscall r0 0")]
    [InlineData("hlt", "syscall r0 0")]
    [InlineData("nop", "addi r0 0")]
    [InlineData("inc r3", "addi r3 1")]
    [InlineData("dec r3", "subi r3 1")]
    [InlineData("neg r3", "not r3 0|addi r3 1")]
    [InlineData("push 5", "lc r0 5|push r0 0")]
    [InlineData("li r1, 5", "lc r1 5")]
    [InlineData("mv r1, r2", "mov r1 r2 0")]
    [InlineData("mov eax, 5", "lc r0 5")]
    [InlineData("mov r1, f", "la r1 f")]
    [InlineData("mov r0, [r1 + 4]", "loadr r0 r1 4")]
    [InlineData("mov r0, [f]", "load r0 f")]
    [InlineData("mov [r1], r0", "storer r0 r1 0")]
    [InlineData("lea r0, [r1-2]", "mov r0 r1 -2")]
    [InlineData("load r0 [r1]", "loadr r0 r1 0")]
    [InlineData("lw r0, 4(r1)", "loadr r0 r1 4")]
    [InlineData("sw $t0, -4($sp)", "storer r0 r14 -4")]
    [InlineData("add r0, r1, r2", "mov r0 r1 0|add r0 r2 0")]
    [InlineData("add r0, r1, r0", "add r0 r1 0")]
    [InlineData("addi r0, r0, 5", "addi r0 5")]
    [InlineData("addiu r0, r1, 5", "mov r0 r1 0|addi r0 5")]
    [InlineData("slli r0, r0, 2", "shli r0 2")]
    [InlineData("imul r0, r2", "mul r0 r2 0")]
    [InlineData("beq r0, r1, f", "cmp r0 r1 0|jeq f")]
    [InlineData("bnez r0, f", "cmpi r0 0|jne f")]
    [InlineData("bgtu r0, zero, f", "cmpi r0 0|jg f")]
    public void A_line_of_another_machine_is_given_in_karma(string line, string karma)
    {
        Assert.Contains($"write '{karma.Replace("|", "' and then '")}'", HelpFor(line));
        Assert.Empty(KarmaSource.Brief($"f: {karma}", "classic").Warnings);
    }

    [Theory]
    [InlineData("ecall", "'syscall r0 100' reads a number")]
    [InlineData("int 0x80", "'syscall r0 100' reads a number")]
    [InlineData("sar r0, 1", "integers are unsigned")]
    [InlineData("blt r0, r1, f", "comparisons are unsigned")]
    [InlineData("sub r0, r1, r0", "both the left operand and the result")]
    [InlineData("section .text", "there are no sections")]
    public void What_no_line_replaces_gets_advice(string line, string advice) => Assert.Contains(advice, HelpFor(line));

    private static string HelpFor(string line) =>
        Assert.Single(KarmaSource.Errors($"f: {line}\nend f", "classic")).Help;
}
