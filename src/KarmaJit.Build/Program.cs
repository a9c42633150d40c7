using KarmaJit.Build;
using KarmaJit.Runtime;

if (args is not [string path] || !File.Exists(path))
{
    Console.Error.WriteLine("KarmaJit.Build.targets runs this with a request; by hand, use 'karma compile'.");
    return ExitStatus.Usage;
}

// UTF-8, whatever the console's code page is.
using var log = new StreamWriter(Console.OpenStandardOutput());
return new ItemCompiler(new Request(path), log).Run();
