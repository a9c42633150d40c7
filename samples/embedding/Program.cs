using System.Text;

// Gcd.dll is what `karma compile` made of gcd.krm. It needs nothing but the framework.
using var input = new MemoryStream("1071 462"u8.ToArray());
using var output = new MemoryStream();
int status = Gcd.GuestProgram.Run(input, output, Console.OpenStandardError());

Console.WriteLine($"gcd(1071, 462) = {Encoding.UTF8.GetString(output.ToArray())}");
return status;
