// The build compiles maths.krm to the class Maths, with a method for each export.
using var maths = new Maths();
Console.WriteLine($"9 - 2 = {maths.Minus(9, 2)}");
Console.WriteLine($"12 squared = {maths.Square(12)}");

// An instance keeps its memory, and the host can reach it.
maths.Memory[maths.AddressOf("count")] = 40;
maths.Next();
Console.WriteLine($"count = {maths.Next()}");

// A whole program runs over streams.
using var input = new MemoryStream("1071 462"u8.ToArray());
Console.Write("gcd(1071, 462) = ");
int status = Gcd.GuestProgram.Run(input, Console.OpenStandardOutput(), Console.OpenStandardError());
Console.WriteLine();
return status;
