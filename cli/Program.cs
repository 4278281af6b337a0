using System.CommandLine;
using EmbeddedObserver.Cli;

var root = new RootCommand("Designs, generates, runs and tests distributed observers for fleets of identical agents.")
{
};

return await CommandRunner.RunAsync(root, args);
