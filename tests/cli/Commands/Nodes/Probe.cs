using EmbeddedObserver.Hil.Observers.FixedGain;
using EmbeddedObserver.Runtime.FixedGain;
using EmbeddedObserver.Runtime.Network.Mqtt;
using EmbeddedObserver.Runtime.Network.Packets;

namespace EmbeddedObserver.Cli.Tests.Commands.Nodes;

/// <summary>A probe that can feed a fixed-gain fleet its simulated drive.</summary>
internal sealed class Probe(TestFleet fleet, BrokerOptions broker) : BrokerProbe(fleet.Name, broker)
{
    public Probe(TestFleet fleet, string url)
        : this(fleet, BrokerOptions.Parse(url))
    {
    }

    /// <summary>As fast as it can. A step without any value is not sent at all.</summary>
    public void Feed(int agent, IEnumerable<FleetSamples> drive)
    {
        using var json = new SampleJson(fleet.Compiled.Describe(agent));
        foreach (var sample in drive.Select(samples => fleet.SampleOf(samples, agent))
            .Where(sample => PacketWriter.AnyFinite(sample.Values)))
        {
            Send(TopicsOf(agent).Sensor, json.Sensor(sample));
        }
    }
}
