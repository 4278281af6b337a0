using System.Collections.Concurrent;
using System.Text.Json;
using EmbeddedObserver.Runtime.Network.Mqtt;
using EmbeddedObserver.Runtime.Nodes.Status;

namespace EmbeddedObserver.Cli.Commands.Nodes;

/// <summary>What was last heard of one agent.</summary>
/// <param name="Agent">Its number.</param>
/// <param name="Status">Null when it has never been on this broker.</param>
/// <param name="State">Its last estimate; empty when none has come.</param>
internal sealed record AgentView(int Agent, NodeStatus? Status, IReadOnlyList<double?> State)
{
    /// <summary>That estimate's standard deviations; empty under fixed gains.</summary>
    public IReadOnlyList<double?> Std { get; init; } = [];

    public bool IsOnline => Status is { Online: true };

    public bool IsWell => Status is { Online: true, Valid: not false, Problems: null or { Count: 0 } };
}

/// <summary>Listens to a fleet, and keeps only the latest status and estimate of each agent.</summary>
internal sealed class FleetMonitor : IDisposable
{
    /// <summary>In an open fleet, so that memory stays bounded whatever is published.</summary>
    private const int MostAgents = 10_000;

    /// <summary>A hub of release 0.1.0 lists every neighbour, and a Kalman estimate every agent that it tracks.</summary>
    private const int MaxMessageLength = 1 << 20;

    private readonly ConcurrentDictionary<int, Heard> latest = new();
    private readonly int? agents;

    /// <param name="broker">Where.</param>
    /// <param name="designName">As in the topics.</param>
    /// <param name="agents">How many the fleet has; null for an open fleet, which is whoever appears.</param>
    public FleetMonitor(BrokerOptions broker, string designName, int? agents)
    {
        this.agents = agents;
        var all = Topics.OfAll(designName);
        Link = new MqttLink(broker, $"eobs-watch-{Guid.NewGuid():N}", [all.Status, all.Estimate], Keep)
        {
            MaxMessageLength = MaxMessageLength,
        };
        Link.Start();
    }

    public MqttLink Link { get; }

    public IEnumerable<AgentView> Agents()
    {
        foreach (var agent in agents is { } count ? Enumerable.Range(1, count) : latest.Keys.Order())
        {
            var heard = latest.GetValueOrDefault(agent);
            var status = heard?.Status is { } payload ? NodeStatus.FromJson(payload) : null;
            var estimate = heard?.Estimate;
            if (agents is not null || status is not null)
            {
                yield return new AgentView(agent, status, Numbers(estimate, "state")) { Std = Numbers(estimate, "std") };
            }
        }
    }

    public void Dispose() => Link.Dispose();

    private static double?[] Numbers(byte[]? estimate, string key)
    {
        if (estimate is null)
        {
            return [];
        }

        try
        {
            using var document = JsonDocument.Parse(estimate);
            return document.RootElement.TryGetProperty(key, out var list) ? [.. list.EnumerateArray().Select(Number)] : [];
        }
        catch (Exception failure) when (failure is JsonException or InvalidOperationException)
        {
            return [];
        }
    }

    private static double? Number(JsonElement value) =>
        value.ValueKind == JsonValueKind.Number && value.TryGetDouble(out var number) && double.IsFinite(number) ? number : null;

    private void Keep(string topic, ReadOnlySpan<byte> payload, bool retained)
    {
        var agent = Topics.AgentOf(topic);
        var belongs = agents is { } count ? agent <= count : latest.ContainsKey(agent) || latest.Count < MostAgents;
        if (agent < 1 || !belongs)
        {
            return;
        }

        var heard = latest.GetOrAdd(agent, _ => new Heard());
        if (topic.EndsWith("/status", StringComparison.Ordinal))
        {
            heard.Status = payload.ToArray();
        }
        else
        {
            heard.Estimate = payload.ToArray();
        }
    }

    private sealed class Heard
    {
        public byte[]? Status { get; set; }

        public byte[]? Estimate { get; set; }
    }
}
