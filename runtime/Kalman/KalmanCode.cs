using EmbeddedObserver.Runtime.Devices;
using EmbeddedObserver.Runtime.Nodes;
using EmbeddedObserver.Runtime.Nodes.Recordings;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Runtime.Kalman;

/// <summary>An agent of a Kalman design.</summary>
/// <param name="definition">Which one.</param>
/// <param name="shape">The sizes of its observer.</param>
/// <param name="createObserver">Not called for an observer that runs on a device.</param>
/// <param name="founders">In an open fleet, the agents 1 to this are waited for in lockstep before they have been heard.</param>
internal sealed class KalmanCode(
    KalmanAgentDefinition definition, KalmanShape shape, Func<IKalmanObserver> createObserver, int founders = 0)
    : AgentCode(ForNode(definition, founders))
{
    public KalmanAgentDefinition Definition => definition;

    public KalmanShape Shape => shape;

    public override Node CreateNode(NodeOptions options) => CreateNode(new LocalStepper(createObserver(), definition), options);

    public override Node CreateNode(SteppedDevice device, NodeOptions options) =>
        CreateNode(new DeviceStepper(device, (DeviceCodec)device.Codec, definition, shape), options);

    public override IDeviceCodec CreateDeviceCodec() => new DeviceCodec(definition, shape);

    public override IPlayback CreatePlayback() => new KalmanRecord(new LocalStepper(createObserver(), definition));

    /// <summary>The agent as the parts that both observers share know it.</summary>
    public static AgentDefinition ForNode(KalmanAgentDefinition agent, int founders = 0) => new()
    {
        DesignName = agent.DesignName,
        Fingerprint = agent.Fingerprint,
        Agent = agent.Agent,
        Neighbours = agent.IsOpen && founders <= KalmanInbox.OpenSlots / 2
            ? [.. Enumerable.Range(1, founders).Where(other => other != agent.Agent)]
            : agent.ListensTo,
        SampleTime = agent.SampleTime,
        SettlingSteps = 1,
        States = agent.States,
        Outputs = [.. agent.Sensors.SelectMany(sensor => sensor.Outputs.Select(output => $"{sensor.Name}.{output}"))],
        Inputs = agent.Inputs,
        InnovationStd = [],
    };

    private Node CreateNode(IKalmanStepper stepper, NodeOptions options) =>
        new(new KalmanNodeObserver(this, stepper, options), options);
}
