namespace KarmaJit.Runtime.Machines.Karma;

/// <summary>The codes that <c>syscall</c> takes.</summary>
internal enum Syscall
{
    Exit = 0,
    ScanInt = 100,
    ScanDouble = 101,
    PrintInt = 102,
    PrintDouble = 103,
    GetChar = 104,
    PutChar = 105,
}
