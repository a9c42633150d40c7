using KarmaJit.Cli;
using KarmaJit.Cli.Shell;
using KarmaJit.Runtime.IO;

AddressSpace.Economize();
return KarmaCommand.Run(args, new Terminal(StandardStream.OpenConsole()));
