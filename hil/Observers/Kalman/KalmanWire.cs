using EmbeddedObserver.Hil.Scenarios;
using EmbeddedObserver.Hil.Simulation;
using EmbeddedObserver.Runtime.Kalman;
using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Hil.Observers.Kalman;

/// <summary>A Kalman node takes, for each step, the list of named samples that have arrived by then.</summary>
internal sealed class KalmanWire(Scenario scenario, KalmanCode code) : IAgentWire
{
    private readonly SampleList samples = new();
    private readonly SampleWriter writer = new(code.Definition);
    private double arrival;

    public AgentDefinition Agent => code.Agent;

    public int MaxPacketLength => PacketHeader.MaxPacketLength;

    /// <summary>
    /// A node does not wait for a late message, so only the broker's order can put that before the step's samples. And a frame
    /// cannot hold the time of a step that is no whole number of microseconds.
    /// </summary>
    public bool NeedsBroker =>
        scenario.Faults.Any(fault => fault.Kind is FaultKind.Delay or FaultKind.Reorder)
        || Math.Round(scenario.SampleTime, 6) != scenario.SampleTime;

    public void Load(long step, World world)
    {
        LoadEmpty(step, world.Time);
        var all = ((KalmanWorld)world).Samples;
        for (var index = 0; index < all.Count; index++)
        {
            var (agent, sensor, other, time) = all[index];
            if (agent == Agent.Agent)
            {
                samples.Add(sensor, other, time, all.Values(index), all.Std(index));
            }
        }
    }

    public void LoadEmpty(long step, double time)
    {
        samples.Clear();
        arrival = step * scenario.SampleTime;
    }

    public ReadOnlySpan<byte> Packet() => writer.Packet(arrival, samples);

    public ReadOnlySpan<byte> Json() => writer.Json(arrival, samples);

    public byte[] EmptyMessage(long step) => MessagePacket.Empty(Agent.Fingerprint, Agent.Agent, step);

    public void Dispose() => writer.Dispose();
}
