using KarmaJit.Fuzz.Campaigns;

return args is [Worker.Argument, string batch] ? Worker.Run(batch) : new FuzzCommand().Parse(args).Invoke();
