using EmbeddedObserver.Designer.Graphs;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Files;
using EmbeddedObserver.Files.Documents;

namespace EmbeddedObserver.Designer.Kalman.Reading;

/// <summary>The graph of a Kalman spec's [network] table; with a capacity, an open fleet.</summary>
internal sealed record NetworkSettings(Graph Graph, int? Capacity)
{
    private const int DefaultCapacity = 8;

    /// <summary>Up to this size, a fleet's default is for every node to track it all.</summary>
    private const int SmallFleet = 10;
    private const int SmallWindowStates = 64;

    public static NetworkSettings Read(Section network, Section parameters, int states)
    {
        if (network["topology"] is not { } topology || !topology.Is("open"))
        {
            if (network["topology"] is { IsText: true } misspelt && NearNames.Of(misspelt.AsText(), ["open"]).Count > 0)
            {
                throw misspelt.Error($"is {misspelt.Describe()}; did you mean \"open\"?");
            }

            return network["capacity"] is { } unused
                ? throw unused.Error("is used only by topology = \"open\"; on a fixed graph, reach sets the window")
                : new NetworkSettings(GraphReader.Read(network), null);
        }

        if ((network["edges"] ?? network["rows"] ?? network["columns"]) is { } fixedLinks)
        {
            throw fixedLinks.Error("cannot stand beside topology = \"open\", in which a node tracks whoever it hears");
        }

        var most = Limits.AgentsInWindow(states) - 1;
        var capacity = network["capacity"]?.AsInteger(1, most) ?? Math.Min(DefaultCapacity, most);
        var listed = parameters.Keys.Select(key => parameters.Required(key).AsList().Count).DefaultIfEmpty().Max();
        var agents =
            network["agents"]?.AsInteger(1, Limits.Agents) ?? (listed > 1 ? Math.Min(listed, Limits.Agents) : capacity + 1);
        return new NetworkSettings(Graph.Named(Topology.Complete, agents), capacity);
    }

    /// <summary>The spec with its reach, given or by default, for which every window is within the limits.</summary>
    public static KalmanSpec WithReach(KalmanSpec spec, Section network)
    {
        var (agents, states, entry) = (spec.Graph.Agents, spec.States.Count, network["reach"]);
        if (spec.IsOpen)
        {
            return entry is { } given && !given.Is("all")
                ? throw given.Error("counts hops on a fixed graph; in an open fleet, capacity sets the window")
                : spec;
        }

        var isSmall = agents <= SmallFleet && agents * states <= SmallWindowStates;
        var twoHops = spec with { Reach = 2 };
        var byDefault = isSmall ? (int?)null : twoHops.LargestWindowUpTo(SmallFleet) is var size
            && size <= SmallFleet && size * states <= SmallWindowStates ? 2 : 1;
        spec = spec with { Reach = entry is { } reach ? Hops(reach) : byDefault };

        var most = Limits.AgentsInWindow(states);
        var largest = spec.LargestWindowUpTo(most);
        if (largest <= most)
        {
            return spec;
        }

        var advice = spec.LongestReachFor(most) is > 0 and var hops
            ? $"reach = {hops} is the most that fits"
            : "give the graph fewer links, or use topology = \"open\" with a capacity";
        var cause = $"puts {largest} agents of {states} states into one node's window, beyond the limit of "
            + $"{Limits.WindowAgents} agents and {Limits.WindowStates} states; {advice}";
        throw entry?.Error(cause) ?? network.Error($"even network.reach = 1 {cause}");
    }

    private static int? Hops(Entry reach)
    {
        if (reach.Is("all") || reach.IsInfinite())
        {
            return null;
        }

        return reach.IsText
            ? throw reach.Error($"must be \"all\" or a number of hops, not {reach.Describe()}")
            : reach.AsInteger(0, Limits.Agents);
    }
}
