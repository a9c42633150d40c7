namespace KarmaJit.Machines.Karma.Assembling;

/// <summary>The mnemonics and directives that people bring from x86, MIPS and RISC-V.</summary>
internal static class ForeignNames
{
    /// <summary>Karma's name for an operation, whatever its operands; any other name as it is.</summary>
    public static string KarmaNameOf(string name) => name switch
    {
        "j" or "b" or "br" or "goto" => "jmp",
        "jz" or "je" => "jeq",
        "jnz" => "jne",
        "jb" or "jc" or "jlt" or "jnae" or "jnge" => "jl",
        "jbe" or "jna" or "jng" => "jle",
        "ja" or "jgt" or "jnbe" or "jnle" => "jg",
        "jae" or "jnb" or "jnc" or "jnl" => "jge",
        "jal" or "bl" or "callq" => "calli",
        "retn" or "retq" or "return" => "ret",
        "hlt" or "exit" or "stop" => "halt",
        "li" or "ldi" or "move" or "mv" or "movi" => "mov",
        "lea" => "la",
        "lw" or "lh" or "lhu" or "lb" or "lbu" or "ld" or "ldr" => "load",
        "sw" or "sh" or "sb" or "sd" or "st" or "str" => "store",
        "addi" or "addu" or "addiu" or "addw" or "addiw" => "add",
        "subi" or "subu" or "subw" => "sub",
        "muli" or "imul" or "mult" or "multu" => "mul",
        "divi" or "idiv" or "divu" => "div",
        "andi" or "ori" or "xori" => name[..^1],
        "shli" or "sal" or "sll" or "slli" or "sllv" => "shl",
        "shri" or "srl" or "srli" or "srlv" => "shr",
        _ => name,
    };

    /// <summary>The jump for a branch's test, such as the <c>ltu</c> of <c>bltu</c>.</summary>
    public static string? JumpFor(string test) => test.TrimEnd('u', 'z') switch
    {
        ("eq" or "ne" or "le" or "ge") and var same => "j" + same,
        "lt" => "jl",
        "gt" => "jg",
        _ => null,
    };

    /// <summary>What to do about a word that no one line of Karma replaces.</summary>
    public static string? AdviceOn(string name) => name switch
    {
        "int" or "ecall" or "sysenter" or "svc" or "print" =>
            "a system call names a register and a code: 'syscall r0 100' reads a number, 102 prints it and 0 ends",
        "sar" or "sra" or "srai" or "srav" => "integers are unsigned: 'shr' and 'shri' shift zeros in",
        "rem" or "remu" or "mod" or "mfhi" or "mflo" =>
            "'div r0 r2 0' divides the pair r0 and r1, and leaves the quotient in r0 and the remainder in r1",
        "test" or "slt" or "slti" or "sltu" or "sltiu" => "compare with 'cmp' or 'cmpi', and then jump",
        "js" or "jns" or "jo" or "jno" or "jp" or "jnp" =>
            "the jumps are jeq, jne, jl, jle, jg and jge, after a comparison, which is unsigned",
        "loop" => "count down with 'subi r0 1', 'cmpi r0 0' and 'jne'",
        "xchg" => "exchange through a third register, with 'mov'",
        "lui" => "put a large number in a uint32 constant, and 'load' it",
        "db" or "dw" or "dd" or "dq" or ".byte" or ".long" or ".ascii" or ".asciz" or ".asciiz" or ".string" =>
            "a constant has a label and a type, as in 'n: uint32 5' or 'text: string \"hi\"'",
        "word" => "a variable is 'n: uint32 0', and an array 'a: .space 10'. " + Ancestor.Note,
        "resb" or "resw" or "resd" or "times" or ".zero" or ".skip" or ".fill" or ".comm" or ".lcomm" =>
            "'a: .space 10' reserves ten words",
        "equ" or ".set" or ".eqv" or ".equiv" or "%define" => "'.equ SIZE 10' names a value",
        "section" or "segment" or ".section" or ".text" or ".code" or ".bss" =>
            "there are no sections: delete this line",
        "global" or ".global" or ".globl" => "delete this line; 'end main', on the last line, says where to start",
        _ => KarmaNameOf(name) is var ours && ours != name && Syntax.InstructionNamed(name) is null
            ? $"Karma calls it '{ours}'"
            : null,
    };
}
