using System.CommandLine;
using EmbeddedObserver.Cli;
using EmbeddedObserver.Cli.Commands.Code;
using EmbeddedObserver.Cli.Commands.Designs;
using EmbeddedObserver.Cli.Commands.Examples;
using EmbeddedObserver.Cli.Commands.Nodes;
using EmbeddedObserver.Cli.Commands.Replay;
using EmbeddedObserver.Cli.Commands.Scenarios;
using EmbeddedObserver.Codegen;

// Loading the compiler is most of a short replay, and can go on beside the design and the first pass over the log.
if (args is ["replay", _, _, ..] && Environment.ProcessorCount > 1)
{
    CompiledDesign.WarmUp();
}

var root = new RootCommand("Designs, generates, runs and tests distributed observers for fleets of agents.")
{
    DemoCommand.Create(),
    InitCommand.Create(),
    DesignCommand.Create(),
    VerifyCommand.Create(),
    CodegenCommand.Create(),
    HilCommand.Create(),
    ReplayCommand.Create(),
    FitCommand.Create(),
    NodeCommand.Create(),
    BridgeCommand.Create(),
    WatchCommand.Create(),
    MosquittoCommand.Create(),
};

return await CommandRunner.RunAsync(root, args);
