using EmbeddedObserver.Runtime.Devices;
using EmbeddedObserver.Runtime.Nodes;
using EmbeddedObserver.Runtime.Nodes.Recordings;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Runtime.FixedGain;

/// <summary>An agent of a fixed-gain design.</summary>
/// <param name="agent">Which one.</param>
/// <param name="shape">The sizes of its observer.</param>
/// <param name="createObserver">Not called for an observer that runs on a device.</param>
internal sealed class FixedGainCode(AgentDefinition agent, ObserverShape shape, Func<IObserver> createObserver) : AgentCode(agent)
{
    public static Node CreateNode(IObserver observer, AgentDefinition agent, NodeOptions options) =>
        CreateNode(new AgentStepper(observer, agent), options);

    public static Node CreateNode(IAgentStepper stepper, NodeOptions options) =>
        new(new FixedGainNodeObserver(stepper, options), options);

    public override Node CreateNode(NodeOptions options) => CreateNode(createObserver(), Agent, options);

    public override Node CreateNode(SteppedDevice device, NodeOptions options) =>
        CreateNode(new DeviceStepper(device, (DeviceCodec)device.Codec, shape), options);

    public override IDeviceCodec CreateDeviceCodec() => new DeviceCodec(Agent, shape);

    public override IPlayback CreatePlayback() => new StepRecord(new AgentStepper(createObserver(), Agent));
}
