using System.Collections.Concurrent;
using System.Text;
using System.Text.Json;
using EmbeddedObserver.Runtime.Network.Mqtt;
using EmbeddedObserver.Runtime.Nodes.Status;

namespace EmbeddedObserver.Cli.Tests.Commands.Nodes;

/// <summary>A user's client of the broker: it feeds a fleet and keeps all that the fleet publishes.</summary>
internal class BrokerProbe : IDisposable
{
    private readonly ConcurrentDictionary<string, ConcurrentQueue<byte[]>> heard = new();
    private readonly string designName;

    public BrokerProbe(string designName, BrokerOptions broker)
    {
        this.designName = designName;
        Link = new MqttLink(
            broker, $"probe-{Guid.NewGuid():N}", ["eobs/#"], (topic, payload, _) => On(topic).Enqueue(payload.ToArray()));
        Link.Start();
    }

    public MqttLink Link { get; }

    public static double[] Numbers(JsonElement payload, string key) =>
        [.. payload.GetProperty(key).EnumerateArray()
            .Select(value => value.ValueKind == JsonValueKind.Null ? double.NaN : value.GetDouble())];

    public Topics TopicsOf(int agent) => new(designName, agent);

    public ConcurrentQueue<byte[]> On(string topic) => heard.GetOrAdd(topic, _ => []);

    public NodeStatus? Status(int agent) =>
        On(TopicsOf(agent).Status).LastOrDefault() is { } payload ? NodeStatus.FromJson(payload) : null;

    public NodeStatus AwaitStatus(int agent, Func<NodeStatus, bool> condition)
    {
        NodeStatus? status = null;
        Eventually.True(() => (status = Status(agent)) is not null && condition(status),
            () => Encoding.UTF8.GetString(status?.ToJson() ?? []));
        return status!;
    }

    public void AwaitOnline(params IEnumerable<int> agents) =>
        agents.ToList().ForEach(agent => AwaitStatus(agent, status => status.Online));

    /// <summary>All the JSON on a topic, once there is at least so much.</summary>
    public List<JsonElement> Await(string topic, int count)
    {
        Eventually.True(() => On(topic).Count >= count, () => $"{On(topic).Count} of {count} came on {topic}");
        return [.. On(topic).Select(payload => JsonElement.Parse(payload))];
    }

    public List<double[]> States(int agent, int count) =>
        [.. Await(TopicsOf(agent).Estimate, count).Select(estimate => Numbers(estimate, "state"))];

    public void Send(string topic, ReadOnlySpan<byte> payload)
    {
        Eventually.True(() => Link.IsConnected, () => Link.Problem ?? "");
        Link.Publish(topic, payload, waitForRoom: true);
    }

    public void Dispose() => Link.Dispose();
}
