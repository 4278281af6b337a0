using EmbeddedObserver.Runtime.Devices;
using EmbeddedObserver.Runtime.Kalman.Samples;
using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Runtime.Kalman;

/// <summary>The packets of a device that runs the Kalman observer.</summary>
internal sealed class DeviceCodec : IDeviceCodec
{
    private readonly KalmanAgentDefinition agent;
    private readonly KalmanShape shape;
    private readonly KalmanHealthReport health;
    private readonly SampleList unseenSamples = new();
    private readonly byte[] outcomes = new byte[EstimatePacket.MostOutcomes];
    private int outcomeCount;

    public DeviceCodec(KalmanAgentDefinition agent, KalmanShape shape)
    {
        this.agent = agent;
        this.shape = shape;
        Estimate = new KalmanResult(agent, shape);
        health = new KalmanHealthReport(agent, Estimate, new SampleFaults(new SensorTable(agent, shape), shape), () => null);
    }

    public int MaxPacketLength => Math.Max(
        MessagePacket.MaxLength(shape) + shape.MaxMessageBytes, EstimatePacket.MaxLength(shape, Estimate.Innovation.Length, 8));

    public bool HearsAll => agent.IsOpen;

    public KalmanResult Estimate { get; }

    public StepResult Result => Estimate;

    /// <summary>From the last estimate: the <see cref="MessageOutcome"/> of each message that the device was sent.</summary>
    public ReadOnlySpan<byte> Outcomes => outcomes.AsSpan(0, outcomeCount);

    public Outcome ReadMessage(ref PacketReader packet) => MessagePacket.Check(packet, agent.Fingerprint, agent.Agent, shape);

    public Outcome ReadEstimate(ref PacketReader packet)
    {
        var outcome = EstimatePacket.Read(ref packet, agent, Estimate, out var listed);
        if (outcome == Outcome.Accepted)
        {
            listed.CopyTo(outcomes);
            outcomeCount = listed.Length;
            health.Add(unseenSamples, Estimate);
        }

        return outcome;
    }

    public Outcome Forward(int sender, ReadOnlySpan<byte> message, out ReadOnlySpan<byte> packet)
    {
        var outcome = PacketReader.Open(message, out var reader);
        packet = message;
        return outcome == Outcome.Accepted ? MessagePacket.Check(reader, agent.Fingerprint, sender, shape) : outcome;
    }

    public IEnumerable<(string Key, string? Text)> Problems() => health.Problems();
}
