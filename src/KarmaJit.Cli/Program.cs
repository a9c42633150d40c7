using System.CommandLine;

return new RootCommand("Runs and compiles programs for the Karma computer.").Parse(args).Invoke();
