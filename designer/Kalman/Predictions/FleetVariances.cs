using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Designer.Kalman.Predictions;

/// <summary>Who tracks whom, and when samples reach them.</summary>
/// <param name="WindowOf">The agents in a node's filter, in any order.</param>
/// <param name="Timetable">When samples are taken and used.</param>
/// <param name="BetweenAgents">Whether samples that one agent takes of another are used.</param>
internal sealed record Arrangement(Func<int, IEnumerable<int>> WindowOf, Timetable Timetable, bool BetweenAgents = true);

/// <summary>
/// The variances of a fleet's nodes under one arrangement. Nodes with the same window model are worked out once. Where the work
/// would exceed a budget, only a sample of the agents is, spread evenly over the fleet; every arrangement draws it in one order.
/// </summary>
internal sealed class FleetVariances
{
    /// <summary>Even listing the windows of more agents takes too long.</summary>
    private const int MostAgents = 20_000;

    /// <summary>One node is worked out beyond the budget, up to this many times it.</summary>
    private const double Overrun = 5;

    private const double GoldenRatio = 0.6180339887498949;

    private readonly KalmanSpec spec;
    private readonly IReadOnlyList<(int Agent, double[] Variances)> nodes;

    private FleetVariances(KalmanSpec spec, IReadOnlyList<(int Agent, double[] Variances)> nodes)
    {
        this.spec = spec;
        this.nodes = nodes;
    }

    /// <summary>Null where one node is too much work, or a covariance does not settle.</summary>
    /// <param name="fleet">The agents and sensors.</param>
    /// <param name="arrangement">Their windows and timing.</param>
    /// <param name="budget">In multiplications, so that the result does not depend on the machine.</param>
    public static FleetVariances? Of(LinearFleet fleet, Arrangement arrangement, double budget)
    {
        var windows = new Dictionary<string, SharedWindow>();
        var sample = new List<(int Agent, SharedWindow Window, int Place)>();
        var work = 0.0;
        var spread = Enumerable.Range(1, fleet.Spec.Graph.Agents).OrderBy(agent => agent * GoldenRatio % 1);
        foreach (var agent in spread.Take(MostAgents))
        {
            int[] members = [.. arrangement.WindowOf(agent).Distinct().Order()];
            var place = Array.BinarySearch(members, agent);
            var signature = fleet.Signature(members) + (arrangement.Timetable.DropsNeighboursOnly ? $" from {place}" : "");
            var window = windows.GetValueOrDefault(signature)
                ?? new SharedWindow(new WindowErrors(fleet.Model(members, arrangement.BetweenAgents), arrangement.Timetable));
            if (!window.Viewpoints.ContainsKey(place))
            {
                work += window.Errors.ViewpointWork + (window.Viewpoints.Count == 0 ? window.Errors.SharedWork : 0);
                if (work > (sample.Count == 0 ? Overrun * budget : budget))
                {
                    break;
                }

                window.Viewpoints[place] = fleet.Viewpoint(members, agent);
                windows[signature] = window;
            }

            sample.Add((agent, window, place));
        }

        Parallel.ForEach(windows.Values, window => window.Variances = window.Errors.MeanVariances(window.Viewpoints.Values));
        return sample.Count == 0 || windows.Values.Any(window => window.Variances is null)
            ? null
            : new FleetVariances(fleet.Spec, [.. sample.Select(node => (node.Agent, node.Window.VariancesAt(node.Place)))]);
    }

    /// <summary>The fleet's figures from the mean variance of each quantity.</summary>
    public static FleetErrors Summary(KalmanSpec spec, double[] variances, bool isEstimate) => new(
        spec.Graph.Agents * variances.Take(spec.States.Count).Sum(), Array.ConvertAll(variances, Math.Sqrt), isEstimate, []);

    /// <param name="reference">
    /// An arrangement that is known for more agents. A smaller sample is scaled by how its agents stand to the rest in that one.
    /// </param>
    public FleetErrors Errors(FleetVariances? reference = null)
    {
        var means = Means(nodes.Count);
        if (reference is not null && reference.nodes.Count > nodes.Count)
        {
            var scales = reference.Means(reference.nodes.Count).Zip(reference.Means(nodes.Count), (all, same) => all / same);
            means = [.. means.Zip(scales, (mean, scale) => double.IsFinite(scale) ? mean * scale : mean)];
        }

        var rows = nodes.OrderBy(node => node.Agent).GroupBy(node => node.Variances, node => node.Agent)
            .Select(alike => new AgentErrors([.. AgentRanges.Of(alike)], Array.ConvertAll(alike.Key, Math.Sqrt)));
        return Summary(spec, means, isEstimate: nodes.Count < spec.Graph.Agents) with { Agents = [.. rows] };
    }

    /// <summary>Over those of the sample's first agents that have the quantity.</summary>
    private double[] Means(int agents) => [.. nodes[0].Variances.Select((_, quantity) => nodes.Take(agents)
        .Select(node => node.Variances[quantity]).Where(variance => !double.IsNaN(variance)).DefaultIfEmpty(double.NaN)
        .Average())];

    private sealed class SharedWindow(WindowErrors errors)
    {
        public WindowErrors Errors => errors;

        /// <summary>By the node's place in the window.</summary>
        public OrderedDictionary<int, Viewpoint> Viewpoints { get; } = [];

        public double[][]? Variances { get; set; }

        public double[] VariancesAt(int place) => Variances![Viewpoints.IndexOf(place)];
    }
}
