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
        for (var agent = 1; agent <= spec.Graph.Agents && largest <= limit; agent++)
        {
            largest = Math.Max(largest, Within(spec, agent, hops, limit).Count);
        }

        return largest;
    }

    /// <summary>The other agents of which this agent's sensor is taken to give samples, in ascending order.</summary>
    public static IReadOnlyList<int> AgentsSeen(this KalmanSpec spec, SensorSpec sensor, int agent)
    {
        if (!sensor.IsOn(agent) || sensor.Sees == Sight.None)
        {
            return [];
        }

        if (sensor.Sees == Sight.Pairs)
        {
            return [.. sensor.Pairs![agent].Order()];
        }

        var neighbours = spec.Graph.Neighbours(agent);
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
            _ => Enumerable.Range(1, spec.Graph.Agents).Max(agent => spec.AgentsSeen(sensor, agent).Count),
        };
        return Math.Max(1, agents + sensor.Landmarks.Count);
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
