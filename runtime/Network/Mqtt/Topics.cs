using System.Globalization;

namespace EmbeddedObserver.Runtime.Network.Mqtt;

/// <summary>The topics of one agent, <c>eobs/NAME/AGENT/LEAF</c>.</summary>
internal sealed class Topics(string designName, string agent)
{
    public Topics(string designName, int agent)
        : this(designName, agent.ToString(CultureInfo.InvariantCulture))
    {
    }

    public string Error { get; } = Of(designName, agent, "error");

    public string Sensor { get; } = Of(designName, agent, "sensor");

    public string Estimate { get; } = Of(designName, agent, "estimate");

    public string Command { get; } = Of(designName, agent, "command");

    public string Status { get; } = Of(designName, agent, "status");

    /// <summary>The filters that match every agent of a design.</summary>
    public static Topics OfAll(string designName) => new(designName, "+");

    /// <summary>0 when the topic is not an agent's.</summary>
    public static int AgentOf(string topic) =>
        topic.Split('/') is ["eobs", _, var agent, _] && int.TryParse(agent, NumberStyles.None, null, out var number)
            ? number
            : 0;

    private static string Of(string designName, string agent, string leaf) => $"eobs/{designName}/{agent}/{leaf}";
}
