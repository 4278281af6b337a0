using System.Collections.Concurrent;
using System.Text.Json;
using EmbeddedObserver.Runtime.Network.Mqtt;
using EmbeddedObserver.Runtime.Nodes.Status;

namespace EmbeddedObserver.Cli.Commands.Nodes;

/// <summary>What was last heard of one agent.</summary>
/// <param name="Agent">Its number.</param>
/// <param name="Status">Null when it has never been on this broker.</param>
/// <param name="State">Its last estimate; empty when none has come.</param>
internal sealed record AgentView(int Agent, NodeStatus? Status, IReadOnlyList<double?> State);

/// <summary>Listens to a fleet, and keeps only the latest status and estimate of each agent.</summary>
internal sealed class FleetMonitor : IDisposable
{
    private readonly ConcurrentDictionary<string, byte[]> latest = new();
    private readonly string designName;
    private readonly int agents;

    public FleetMonitor(BrokerOptions broker, string designName, int agents)
    {
        (this.designName, this.agents) = (designName, agents);
        var all = Topics.OfAll(designName);
        Link = new MqttLink(broker, $"eobs-watch-{Guid.NewGuid():N}", [all.Status, all.Estimate], Keep);
        Link.Start();
    }

    public MqttLink Link { get; }

    public IEnumerable<AgentView> Agents() =>
        from agent in Enumerable.Range(1, agents)
        let topics = new Topics(designName, agent)
        select new AgentView(
            agent,
            latest.TryGetValue(topics.Status, out var status) ? NodeStatus.FromJson(status) : null,
            latest.TryGetValue(topics.Estimate, out var estimate) ? State(estimate) : []);

    public void Dispose() => Link.Dispose();

    private static double?[] State(byte[] estimate)
    {
        try
        {
            using var document = JsonDocument.Parse(estimate);
            return [.. document.RootElement.GetProperty("state").EnumerateArray().Select(value =>
                value.ValueKind == JsonValueKind.Number && value.TryGetDouble(out var number) && double.IsFinite(number)
                    ? number
                    : (double?)null)];
        }
        catch (Exception failure) when (failure is JsonException or InvalidOperationException or KeyNotFoundException)
        {
            return [];
        }
    }

    private void Keep(string topic, ReadOnlySpan<byte> payload, bool retained)
    {
        if (Topics.AgentOf(topic) is var agent and > 0 && agent <= agents)
        {
            latest[topic] = payload.ToArray();
        }
    }
}
