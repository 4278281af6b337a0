using System.CommandLine;
using EmbeddedObserver.Codegen;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Runtime.Network.Serial;
using EmbeddedObserver.Runtime.Nodes.Launch;

namespace EmbeddedObserver.Cli.Commands.Nodes;

internal static class BridgeCommand
{
    public static Command Create()
    {
        var design = new Argument<string>("DESIGN")
        {
            Description = "The design file, or spec, that the device's code was generated from.",
        };
        var device = new Option<string>("--device")
        {
            Description = "The device's port.",
            HelpName = "serial:PATH[?baud=115200]",
            Required = true,
        };
        var freeRunning = new Option<bool>("--free-running")
        {
            Description =
                "The device has its own sensors and clock. Without this, the bridge brings the samples and keeps the time.",
        };
        var command = new CommandWithExample(
            "bridge",
            "Join a device that runs an agent's observer, such as the Cortex-M4 firmware, to the fleet through a serial port.",
            "eobs bridge design.json --agent 3 --device serial:/dev/ttyACM0 --broker mqtt://localhost:1883",
            "eobs bridge design.json --agent 3 --device serial:/dev/pts/4 --broker mqtt://localhost:1883 --clock sensor")
        { design, device, freeRunning };
        var flags = new NodeFlagOptions(command, NodeFlags.All);
        command.SetAction(parsed => Run(
            parsed.GetRequiredValue(design), new Setting(parsed.GetRequiredValue(device), device.Name),
            parsed.GetValue(freeRunning), flags.Read(parsed)));
        return command;
    }

    private static int Run(string path, Setting device, bool isFreeRunning, NodeSettings settings)
    {
        var design = ObserverDesign.Load(path);
        if (settings.Agents().DistinctBy(PortOf).Count() < settings.Agents().Count)
        {
            throw device.Error("would be shared by several agents; put {i} in it for the agent's number");
        }

        var code = new FleetCode(design);
        NodeHost.Run(
            settings, (agent, options) => code.Of(agent).CreateBridge(PortOf(agent), isFreeRunning, options),
            NodeFlagOptions.Log);
        return ExitCode.Done;

        SerialAddress PortOf(int agent) => SensorSetting.PortOf(device, agent);
    }
}
