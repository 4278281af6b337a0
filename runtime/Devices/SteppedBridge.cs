using EmbeddedObserver.Runtime.Network.Serial;
using EmbeddedObserver.Runtime.Nodes;

namespace EmbeddedObserver.Runtime.Devices;

/// <summary>A node whose observer runs on a stepped device.</summary>
internal sealed class SteppedBridge : IHosted
{
    /// <summary>Time for a board that reboots when its port is opened. One that takes longer joins when it is ready.</summary>
    private const double BootSeconds = 5;

    private readonly SteppedDevice device;
    private readonly Node node;

    /// <exception cref="NodeSetupException">The device runs another design or agent, or the options do not fit.</exception>
    public SteppedBridge(SerialAddress address, AgentCode code, NodeOptions options)
    {
        var agent = code.Agent;
        if (options.Sensors.Any(sensor => sensor.Serial?.Path == address.Path))
        {
            throw new NodeSetupException($"{address.Path} is the device, so it cannot be a sensor too; see --free-running");
        }

        var timeout = options.Clock == ClockKind.Sensor ? Math.Max(1, options.DeadlineFor(agent.SampleTime)) : agent.SampleTime;
        device = code.OpenDevice(address, timeout);
        try
        {
            node = !device.Greet(BootSeconds) && device.Mismatch is { } mismatch
                ? throw new NodeSetupException(mismatch)
                : code.CreateNode(device, options);
        }
        catch (NodeSetupException)
        {
            device.Dispose();
            throw;
        }
    }

    public void Start() => node.Start();

    public void Stop() => node.Stop();

    public void Dispose()
    {
        node.Dispose();
        device.Dispose();
    }
}
