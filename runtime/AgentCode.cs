using EmbeddedObserver.Runtime.Devices;
using EmbeddedObserver.Runtime.Network.Serial;
using EmbeddedObserver.Runtime.Nodes;
using EmbeddedObserver.Runtime.Nodes.Recordings;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Runtime;

/// <summary>
/// One agent's generated code, whichever observer it is, and the ways to run it: as a node, on a device, or on a recording.
/// </summary>
internal abstract class AgentCode(AgentDefinition agent)
{
    public AgentDefinition Agent => agent;

    /// <summary>A node whose observer runs in this process.</summary>
    /// <exception cref="NodeSetupException">The options do not fit the design.</exception>
    public abstract Node CreateNode(NodeOptions options);

    /// <summary>A node whose observer runs on a device that came from <see cref="OpenDevice"/>.</summary>
    public abstract Node CreateNode(SteppedDevice device, NodeOptions options);

    /// <param name="address">The device's port.</param>
    /// <param name="timeout">How long to wait for each of its answers, in seconds.</param>
    public SteppedDevice OpenDevice(SerialAddress address, double timeout) => new(address, agent, CreateDeviceCodec(), timeout);

    /// <summary>Joins a device to the fleet. A free-running one has its own sensors and clock.</summary>
    public IHosted CreateBridge(SerialAddress address, bool isFreeRunning, NodeOptions options) =>
        isFreeRunning ? new FreeRunningBridge(address, this, options) : new SteppedBridge(address, this, options);

    public abstract IDeviceCodec CreateDeviceCodec();

    public abstract IPlayback CreatePlayback();
}
