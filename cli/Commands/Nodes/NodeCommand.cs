using System.CommandLine;
using EmbeddedObserver.Codegen;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Runtime.Nodes.Launch;

namespace EmbeddedObserver.Cli.Commands.Nodes;

internal static class NodeCommand
{
    public static Command Create()
    {
        var design = new Argument<string>("DESIGN") { Description = "A design file, or a spec." };
        var command = new CommandWithExample(
            "node",
            "Run an agent: read its sensors, exchange messages with its neighbours and publish its estimates.",
            "eobs node design.json --agent 2 --broker mqtt://localhost:1883 --sensor mqtt --clock sensor",
            "eobs node design.json --agent 2 --broker mqtt://localhost:1883 --sensor 'serial:/dev/ttyUSB0?format=csv'",
            "eobs node design.json --config car2.json --record agent2.rec")
        { design };
        var flags = new NodeFlagOptions(command, NodeFlags.All);
        command.SetAction(parsed => Run(parsed.GetRequiredValue(design), flags.Read(parsed)));
        return command;
    }

    private static int Run(string path, NodeSettings settings)
    {
        var code = new FleetCode(ObserverDesign.Load(path));

        // An agent that the design lacks is refused before anything is compiled.
        code.Of(settings.Agents()[^1]);
        NodeHost.Run(settings, (agent, options) => code.Of(agent).CreateNode(options), NodeFlagOptions.Log);
        return ExitCode.Done;
    }
}
