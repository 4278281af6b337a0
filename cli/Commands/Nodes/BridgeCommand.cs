using System.CommandLine;
using EmbeddedObserver.Codegen.FixedGain;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Runtime.Devices;
using EmbeddedObserver.Runtime.Nodes;
using EmbeddedObserver.Runtime.Nodes.Launch;
using EmbeddedObserver.Runtime.Observers;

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
            parsed.GetRequiredValue(design), new SensorSetting(new Setting(parsed.GetRequiredValue(device), device.Name)),
            parsed.GetValue(freeRunning), flags.Read(parsed)));
        return command;
    }

    private static int Run(string path, SensorSetting device, bool isFreeRunning, NodeSettings settings)
    {
        var design = DesignFile.Load(path);
        if (settings.Agents().DistinctBy(device.ToPort).Count() < settings.Agents().Count)
        {
            throw device.Source.Error("would be shared by several agents; put {i} in it for the agent's number");
        }

        NodeHost.Run(settings, Create, NodeFlagOptions.Log);
        return ExitCode.Done;

        IHosted Create(int number, NodeOptions options)
        {
            var agent = design.Describe(number, DesignFile.Fingerprint(design));
            var shape = new ObserverShape(
                agent.States.Count, agent.Outputs.Count, agent.Inputs.Count, agent.Neighbours.Count, design.Spec.DelaySteps);
            return isFreeRunning
                ? new FreeRunningBridge(device.ToPort(number), agent, shape, options)
                : new SteppedBridge(device.ToPort(number), agent, shape, options);
        }
    }
}
