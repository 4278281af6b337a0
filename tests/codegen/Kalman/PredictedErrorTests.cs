using EmbeddedObserver.Designer.Kalman;

namespace EmbeddedObserver.Codegen.Tests.Kalman;

/// <summary>The designer's predictions against the errors that the generated code makes on a simulated fleet.</summary>
public sealed class PredictedErrorTests(ITestOutputHelper output)
{
    private const double Tolerance = 0.03;

    /// <summary>
    /// The trucks' rates, latency, message period and delay at a coarser step, with fixes good enough that an error is forgotten
    /// within a second. The trucks' own position error lasts for a minute, and needs a far longer run.
    /// </summary>
    private const string ThreeTrucks = """
        [agent]
        states = ["position", "speed", "acceleration"]
        inputs = ["demand"]
        dynamics = ["speed", "acceleration", "(demand - acceleration) / lag"]
        process_std = [0, 0, 2]
        x0_std = 1
        [parameters]
        lag = [0.4, 0.6, 0.8]
        [[sensor]]
        name = "gnss"
        measures = ["position"]
        std = 0.05
        rate = 5
        latency = 0.2
        agents = [1, 3]
        [[sensor]]
        name = "wheels"
        measures = ["speed"]
        std = 0.2
        [[sensor]]
        name = "radar"
        measures = ["other.position - position - 12"]
        std = 0.05
        rate = 5
        [network]
        agents = 3
        topology = "line"
        message_period = 0.2
        delay_steps = 1
        [design]
        sample_time = 0.1
        """;

    [Fact]
    public void Each_agents_errors_are_within_three_percent_of_the_prediction() => Compare(ThreeTrucks, steps: 25_000);

    /// <summary>EOBS_MONTE_CARLO is the number of steps; the position needs 20 million to be known to about 1%.</summary>
    [Fact]
    public void So_are_those_of_the_example_trucks_in_a_long_run()
    {
        var isAsked = int.TryParse(Environment.GetEnvironmentVariable("EOBS_MONTE_CARLO"), out var steps);
        Assert.SkipUnless(isAsked, "set EOBS_MONTE_CARLO to a number of steps");
        Compare(Specs.Trucks, steps);
    }

    private void Compare(string text, int steps)
    {
        var fleet = new TestFleet(Specs.Compile(text));
        var spec = fleet.Spec;
        var world = new World(spec) { Inputs = (agent, time) => [0.2 * Math.Cos(0.1 * time + agent)] };
        var warmUp = Math.Max(steps / 100, 200);
        var squares = fleet.Nodes.Keys.ToDictionary(agent => agent, _ => new double[spec.States.Count + 1]);
        for (var step = 0; step < warmUp + steps; step++)
        {
            fleet.Advance(world.Next());
            foreach (var agent in step >= warmUp ? squares.Keys.AsEnumerable() : [])
            {
                double[] Error(int of) =>
                    [.. fleet.State(agent, of).Zip(world.States[of], (estimate, truth) => estimate - truth)];
                var own = Error(agent);
                double[] errors = [.. own, agent > 1 ? Error(agent - 1)[0] - own[0] : double.NaN];
                foreach (var (quantity, error) in errors.Index())
                {
                    squares[agent][quantity] += error * error;
                }
            }
        }

        var predicted = new KalmanDesign(spec).Prediction.Nodes!;
        var ratios = squares.ToDictionary(
            node => node.Key,
            node => node.Value.Zip(predicted.Of(node.Key)!, (sum, std) => Math.Sqrt(sum / steps) / std).ToArray());
        foreach (var (agent, ofAgent) in ratios)
        {
            output.WriteLine($"agent {agent}, found over predicted: {string.Join(' ', ofAgent.Select(ratio => $"{ratio:F3}"))}");
        }

        // The first agent has no gap.
        var compared = ratios.SelectMany(node => node.Key == 1 ? node.Value[..^1] : node.Value);
        Assert.All(compared, ratio => Assert.InRange(ratio, 1 - Tolerance, 1 + Tolerance));
    }
}
