using KarmaJit.Cli;
using KarmaJit.Cli.Shell;
using KarmaJit.Runtime.IO;

return KarmaCommand.Run(args, new Terminal(StandardStream.OpenConsole()));
