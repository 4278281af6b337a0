using EmbeddedObserver.Runtime.Devices;
using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Runtime.FixedGain;

/// <summary>The packets of a device that runs the fixed-gain observer.</summary>
internal sealed class DeviceCodec(AgentDefinition agent, ObserverShape shape) : IDeviceCodec
{
    private readonly PacketCodec codec = new(agent, shape);
    private readonly double[] slot = new double[shape.SlotLength];

    public int MaxPacketLength => PacketCodec.MaxLength(shape);

    public StepResult Result { get; } = new(shape);

    /// <summary>That in the device's last message.</summary>
    public uint Age { get; private set; }

    public Outcome ReadMessage(ref PacketReader packet)
    {
        var outcome = codec.ReadMessageOf(agent.Agent, ref packet, slot, out var own);
        Age = outcome == Outcome.Accepted ? own.Age : Age;
        return outcome;
    }

    public Outcome ReadEstimate(ref PacketReader packet) => codec.ReadEstimate(ref packet, Result);

    public Outcome Forward(int sender, ReadOnlySpan<byte> message, out ReadOnlySpan<byte> packet)
    {
        var read = default(NeighbourMessage);
        var outcome = PacketReader.Open(message, out var reader);
        outcome = outcome == Outcome.Accepted ? codec.ReadMessageOf(sender, ref reader, slot, out read) : outcome;
        packet = outcome == Outcome.Accepted ? codec.WriteMessage(read) : [];
        return outcome;
    }
}
