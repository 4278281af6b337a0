using EmbeddedObserver.Designer.Graphs;

namespace EmbeddedObserver.Designer.Specs;

/// <summary>Which agents a node tracks, and which agents a sensor sees.</summary>
internal static class Windows
{
    /// <summary>
    /// The agent itself, then the others within reach in ascending order. In an open fleet the window changes as it runs; this is
    /// the one that predictions assume, of the agents nearest in number.
    /// </summary>
    public static IReadOnlyList<int> Window(this KalmanSpec spec, int agent)
    {
        var agents = spec.Graph.Agents;
        IEnumerable<int> members;
        if (spec.Capacity is { } capacity)
        {
            var size = Math.Min(capacity + 1, agents);
            members = Enumerable.Range(Math.Clamp(agent - size / 2, 1, agents - size + 1), size);
        }
        else
        {
            members = spec.Reach is { } hops ? Within(spec, agent, hops) : Enumerable.Range(1, agents);
        }

        return [agent, .. members.Where(member => member != agent).Order()];
    }

    /// <summary>The most agents that any node tracks, itself included.</summary>
    public static int LargestWindow(this KalmanSpec spec) => spec.LargestWindowUpTo(int.MaxValue);

    /// <summary>The same, but the search ends at the first window that is larger than the limit.</summary>
    public static int LargestWindowUpTo(this KalmanSpec spec, int limit)
    {
        if (spec.Capacity is { } capacity)
        {
            return capacity + 1;
        }

        if (spec.Reach is not { } hops)
        {
            return spec.Graph.Agents;
        }

        var largest = 1;
        foreach (var agent in MostCentral(spec.Graph).TakeWhile(_ => largest <= limit))
        {
            largest = Math.Max(largest, Within(spec, agent, hops, limit).Count);
        }

        return largest;
    }

    /// <summary>The other agents of which this agent's sensor is taken to give samples, in ascending order.</summary>
    public static IReadOnlyList<int> AgentsSeen(this KalmanSpec spec, SensorSpec sensor, int agent) =>
        spec.AgentsSeen(sensor, agent, spec.Graph.Neighbours);

    /// <summary>The same with other neighbours than the graph's.</summary>
    public static IReadOnlyList<int> AgentsSeen(
        this KalmanSpec spec, SensorSpec sensor, int agent, Func<int, IReadOnlyList<int>> neighboursOf)
    {
        if (!sensor.IsOn(agent) || sensor.Sees == Sight.None)
        {
            return [];
        }

        if (sensor.Sees == Sight.Pairs)
        {
            return [.. sensor.Pairs![agent].Order()];
        }

        var neighbours = neighboursOf(agent);
        var farthest = spec.IsOpen ? 1 : int.MaxValue;
        return sensor.Sees switch
        {
            Sight.Ahead => [.. neighbours.Where(other => other < agent && agent - other <= farthest)],
            Sight.Behind => [.. neighbours.Where(other => other > agent && other - agent <= farthest)],
            Sight.Links when neighbours.Any(other => other < agent) => [.. neighbours.Where(other => other < agent)],
            Sight.Links => [.. neighbours.Where(other => !sensor.IsOn(other))],
            _ => neighbours,
        };
    }

    /// <summary>The most samples that one agent's sensor gives at one time, which sizes the buffers; at least 1.</summary>
    public static int MostTargets(this KalmanSpec spec, SensorSpec sensor)
    {
        var agents = sensor.Sees switch
        {
            Sight.None => 0,
            Sight.Ahead or Sight.Behind when spec.IsOpen => 1,
            Sight.Links or Sight.Neighbours when spec.IsOpen => spec.Capacity!.Value,
            _ when spec.Reach == 0 => 0,
            _ => Enumerable.Range(1, spec.Graph.Agents).Max(agent => spec.AgentsSeen(sensor, agent).Count),
        };
        return Math.Max(1, agents + sensor.Landmarks.Count);
    }

    /// <summary>Agents among which one has the largest window at any reach.</summary>
    private static IEnumerable<int> MostCentral(Graph graph) => graph.Topology switch
    {
        Topology.Edges => Enumerable.Range(1, graph.Agents),
        Topology.Line => [(graph.Agents + 1) / 2],
        Topology.Grid => [graph.Agents / graph.Columns / 2 * graph.Columns + graph.Columns / 2 + 1],
        _ => [1],
    };

    /// <summary>The longest reach at which no window has more than so many agents, if that is fewer than the fleet has.</summary>
    public static int LongestReachFor(this KalmanSpec spec, int mostAgents)
    {
        var (fits, beyond) = (0, mostAgents + 1);
        while (beyond - fits > 1)
        {
            var hops = (fits + beyond) / 2;
            (fits, beyond) = (spec with { Reach = hops }).LargestWindowUpTo(mostAgents) <= mostAgents
                ? (hops, beyond)
                : (fits, hops);
        }

        return fits;
    }

    private static HashSet<int> Within(KalmanSpec spec, int agent, int hops, int limit = int.MaxValue)
    {
        HashSet<int> reached = [agent];
        List<int> rim = [agent];
        for (var hop = 0; hop < hops && rim.Count > 0 && reached.Count <= limit; hop++)
        {
            rim = [.. rim.SelectMany(spec.Graph.Neighbours).Where(reached.Add)];
        }

        return reached;
    }
}
