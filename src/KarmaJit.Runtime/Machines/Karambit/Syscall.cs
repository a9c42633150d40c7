namespace KarmaJit.Runtime.Machines.Karambit;

/// <summary>The operand of SYS. Any other value prints a complaint, and the program goes on.</summary>
internal enum Syscall : byte
{
    PutChar,
    PrintString,
    ClearScreen,
    Plot,
    Render,
    Sleep,
    Key,
}
