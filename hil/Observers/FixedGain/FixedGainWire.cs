using EmbeddedObserver.Hil.Simulation;
using EmbeddedObserver.Runtime.FixedGain;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Hil.Observers.FixedGain;

/// <summary>A fixed-gain node takes one sample of y, u and z in every step.</summary>
internal sealed class FixedGainWire(AgentDefinition agent, ObserverShape shape) : IAgentWire
{
    private readonly Sample sample = new(shape);
    private readonly SampleJson json = new(agent);
    private readonly PacketCodec sampleCodec = new(agent, shape);
    private readonly PacketCodec messageCodec = new(agent, shape);
    private readonly Sample nothing = new(shape);
    private uint loadedStep;

    public AgentDefinition Agent => agent;

    public int MaxPacketLength => PacketCodec.MaxLength(shape);

    public bool NeedsBroker => false;

    public void Load(long step, World world)
    {
        loadedStep = (uint)step;
        ((FixedGainWorld)world).Samples.CopyTo(sample, agent.Agent, !world.Conditions.ReferenceLost[agent.Agent - 1]);
    }

    public void LoadEmpty(long step, double time)
    {
        loadedStep = (uint)step;
        sample.Clear();
        sample.Time = time;
    }

    public ReadOnlySpan<byte> Packet() => sampleCodec.WriteSample(loadedStep, sample);

    public ReadOnlySpan<byte> Json() => json.Sensor(sample);

    public byte[] EmptyMessage(long step) =>
        [.. messageCodec.WriteMessage((uint)step, 0, nothing.Values[..shape.States], nothing.Y, nothing.Z)];

    public void Dispose() => json.Dispose();
}
