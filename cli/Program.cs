using System.CommandLine;
using EmbeddedObserver.Cli;
using EmbeddedObserver.Cli.Commands;

var root = new RootCommand("Designs, generates, runs and tests distributed observers for fleets of identical agents.")
{
    NodeCommand.Create(),
    BridgeCommand.Create(),
    WatchCommand.Create(),
    MosquittoCommand.Create(),
    InitCommand.Create(),
    DesignCommand.Create(),
    ReplayCommand.Create(),
    CodegenCommand.Create(),
    HilCommand.Create(),
    VerifyCommand.Create(),
};

return await CommandRunner.RunAsync(root, args);
