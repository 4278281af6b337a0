using EmbeddedObserver.Designer.Graphs;
using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Designer.Kalman.Predictions;

/// <summary>
/// A fleet of like agents with like sensors, whose relative sensors measure differences across every link. Its centralized filter
/// splits into one agent's filter for each Laplacian eigenvalue λ, in which a relative sensor counts λ times.
/// </summary>
internal static class UniformFleet
{
    /// <summary>What keeps a fleet from being one; null if nothing does.</summary>
    public static string? Obstacle(LinearFleet fleet)
    {
        var spec = fleet.Spec;
        if (spec.IsOpen || !fleet.AgentsAreAlike)
        {
            return spec.IsOpen ? "the fleet is open" : "the agents' parameters differ";
        }

        foreach (var (index, sensor) in spec.Sensors.Index())
        {
            if (sensor.Agents is { } carriers && carriers.Count < spec.Graph.Agents && !IsOnAllThatSee(fleet, index))
            {
                return $"not every agent has \"{sensor.Name}\"";
            }

            var (own, other) = fleet.Slopes(index, spec.Parameters.Of(1), spec.Parameters.Of(1));
            var isDifference = own.SelectMany(row => row).SequenceEqual(other.SelectMany(row => row).Select(slope => -slope));
            if (sensor.Sees == Sight.Pairs || (sensor.Sees != Sight.None && !isDifference))
            {
                return $"\"{sensor.Name}\" is not a difference across every link";
            }
        }

        return null;
    }

    /// <summary>How many samples of each link a sensor gives at a time.</summary>
    public static int SamplesPerLink(SensorSpec sensor) => sensor.Sees switch
    {
        Sight.None => 0,
        Sight.Neighbours => 2,
        _ => 1,
    };

    /// <summary>The errors of the centralized filter; null if a mode does not settle.</summary>
    public static FleetErrors? Centralized(LinearFleet fleet, Timetable timetable, Spectrum spectrum)
    {
        var spec = fleet.Spec;
        Combination[][] differences = [.. spec.Sensors.Select((_, sensor) => fleet
            .Slopes(sensor, spec.Parameters.Of(1), spec.Parameters.Of(1)).Own.Select(row => new Combination(0, row)).ToArray())];
        var viewpoint = new Viewpoint(0,
            [.. fleet.States(0), .. LinearFleet.SensorsOfAgents(spec).SelectMany(sensor => differences[sensor].Chunk(1))]);
        var links = spectrum.Modes.Sum(mode => mode.Weight * mode.Lambda) / 2;
        var means = new double[viewpoint.Quantities.Count];
        foreach (var (lambda, weight) in spectrum.Condensed(8).Modes)
        {
            Measurement[] Measured(SensorSpec sensor, int index) =>
            [
                .. fleet.OfOwnState(index, agent: 1, place: 0),
                .. differences[index]
                    .Select(
                        (of, output) => new Measurement(of, fleet.VarianceOf(index, output) / (lambda * SamplesPerLink(sensor))))
                    .Where(measurement => double.IsFinite(measurement.Variance)),
            ];

            var model = new WindowModel([fleet.MotionOf(1)], [.. spec.Sensors.Select(Measured)]);
            if (new WindowErrors(model, timetable).MeanVariances([viewpoint]) is not [var variances])
            {
                return null;
            }

            // Σ over the links of (aᵢ − aⱼ)² is aᵀ𝓛a, so in a difference each mode counts λ times.
            for (var quantity = 0; quantity < means.Length; quantity++)
            {
                var share = quantity < spec.States.Count ? weight / spec.Graph.Agents : weight * lambda / links;
                means[quantity] += share == 0 ? 0 : share * variances[quantity];
            }
        }

        return FleetVariances.Summary(spec, means, isEstimate: !spectrum.IsExact);
    }

    /// <summary>Such as a radar that only the leader lacks.</summary>
    private static bool IsOnAllThatSee(LinearFleet fleet, int index)
    {
        var (spec, sensor) = (fleet.Spec, fleet.Spec.Sensors[index]);
        var everywhere = sensor with { Agents = null };
        return fleet.IsRelative[index] && sensor.Landmarks.Count == 0
            && Enumerable.Range(1, spec.Graph.Agents)
                .All(agent => sensor.IsOn(agent) || spec.AgentsSeen(everywhere, agent).Count == 0);
    }
}
