using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Codegen.Tests.Kalman;

/// <summary>The trucks, with a fault from 6 s to 12 s.</summary>
public sealed class FaultTests
{
    private const int Gnss = 0;
    private const int Wheels = 1;
    private const int Radar = 2;
    private const int Begin = 600;
    private const int End = 1200;

    private readonly TestFleet fleet = new(Specs.Compile(Specs.Trucks));
    private readonly World world =
        new(Specs.Parse(Specs.Trucks), seed: 3) { Inputs = (agent, time) => [Math.Sin(0.7 * time + agent)] };
    private readonly Dictionary<(int, int), double[]> frozen = [];

    [Theory]
    [InlineData(3, Gnss, 30.0)]
    [InlineData(1, Gnss, -500.0)]
    [InlineData(3, Radar, 25.0)]
    [InlineData(5, Radar, -9.5)]
    [InlineData(2, Wheels, 3.0)]
    public void A_sensor_that_jumps_is_isolated_while_the_others_contradict_it_and_then_taken_back(
        int agent, int sensor, double jump)
    {
        Run(Begin);
        var worst = Run(End, sample => Is(sample, agent, sensor) ? Shifted(sample, jump) : sample);

        Assert.InRange(worst, 0, 0.6);
        Assert.All(fleet.Nodes.Values, node => Assert.Equal([(agent, sensor)], IsolatedIn(node)));
        Assert.All(fleet.Nodes.Values, node => Assert.True(node.IsValid));
        Run(End + 150);
        Assert.All(fleet.Nodes.Values, node => Assert.Empty(IsolatedIn(node)));
    }

    [Theory]
    [InlineData(3, Gnss, 0.6)]
    [InlineData(3, Wheels, 2.0)]
    [InlineData(5, Wheels, 2.0)]
    [InlineData(4, Radar, 2.0)]
    public void A_frozen_sensor_is_isolated_and_taken_back_when_it_moves_again(int agent, int sensor, double allowed)
    {
        Run(Begin);
        var worst = Run(End, sample => Is(sample, agent, sensor) ? Frozen(sample) : sample);

        Assert.InRange(worst, 0, allowed);
        Assert.InRange(WorstError(), 0, 0.6);
        Assert.Equal([(agent, sensor)], IsolatedIn(fleet.Nodes[1]));
        Run(End + 200);
        Assert.Empty(IsolatedIn(fleet.Nodes[1]));
    }

    [Theory]
    [InlineData(2)]
    [InlineData(5)]
    public void A_neighbour_that_sends_nonsense_is_named_drags_nobody_and_is_taken_back(int agent)
    {
        var random = new Random(1);
        Sample Garbled(Sample sample) =>
            sample with { Values = [.. sample.Values.Select(_ => 2000 * random.NextDouble() - 1000)] };

        Run(Begin);
        var worst = Run(End, sample => sample.Agent == agent ? Garbled(sample) : sample, except: agent);

        Assert.InRange(worst, 0, 0.6);
        Assert.Equal([agent], fleet.Others(1).Where(other => fleet.Nodes[1].GetNeighbourHealth(other).IsIsolated));
        Run(End + 1300);
        Assert.False(fleet.Nodes[1].GetNeighbourHealth(agent).IsIsolated);
        Assert.InRange(WorstError(), 0, 0.6);
    }

    [Fact]
    public void A_jump_that_the_whole_fleet_sees_is_followed_and_the_estimate_is_not_valid_until_then()
    {
        Sample Jumped(Sample sample) => sample.Sensor == Gnss ? Shifted(sample, 80) : sample;

        Run(Begin);
        Run(Begin + 110, Jumped);
        Assert.All(fleet.Nodes.Values, node => Assert.False(node.IsValid));
        Run(Begin + 300, Jumped);

        Assert.All(fleet.Nodes.Keys, agent => Assert.Equal(world.States[agent][0] + 80, fleet.State(agent)[0], 1.0));
        Assert.All(fleet.Nodes.Values, node => Assert.True(node.IsValid));
        Assert.InRange(Math.Sqrt(fleet.GapVariance(3, 2)), 0, 0.025);
        Assert.Empty(IsolatedIn(fleet.Nodes[3]));
    }

    [Fact]
    public void The_only_position_sensor_is_followed_in_the_end_but_not_while_it_is_frozen()
    {
        Sample Alone(Sample sample) =>
            sample.Sensor == Gnss && sample.Agent != 1 ? sample with { Values = [double.NaN] } : sample;

        Run(Begin, Alone);
        Assert.InRange(Run(End, sample => Is(sample, 1, Gnss) ? Frozen(sample) : Alone(sample)), 0, 1.5);
        Run(End + 400, sample => Is(sample, 1, Gnss) ? Shifted(sample, 40) : Alone(sample));

        Assert.Equal(world.States[4][0] + 40, fleet.State(4)[0], 2.0);
    }

    [Fact]
    public void A_sensor_that_is_wrong_from_the_start_does_not_lock_the_others_out()
    {
        Run(Begin, sample => Is(sample, 1, Gnss) ? Shifted(sample, 60) : sample);

        Assert.InRange(WorstError(), 0, 0.8);
        Assert.All(fleet.Nodes.Values, node => Assert.Equal([(1, Gnss)], IsolatedIn(node)));
    }

    [Fact]
    public void A_node_that_restarts_far_from_its_prior_finds_the_fleet_again_and_drags_nobody()
    {
        foreach (var state in world.States.Values)
        {
            state[0] += 20_000;
        }

        Run(Begin);
        Assert.InRange(WorstError(), 0, 0.8);
        fleet.Start(3);

        Assert.InRange(Run(Begin + 300, except: 3), 0, 0.8);
        Assert.InRange(WorstError(), 0, 1.2);
    }

    [Fact]
    public void An_input_that_is_unknown_for_long_widens_the_covariance_enough()
    {
        Run(Begin);
        fleet.IsLost = (sender, _, _) => sender == 5;
        world.Inputs = (agent, _) => [agent == 5 ? -8 : 0];
        Run(Begin + 300);

        var error = fleet.State(1, 5)[0] - world.States[5][0];
        Assert.InRange(Math.Abs(error), 10, 3 * Math.Sqrt(fleet.Covariance(1, 5)[0]));
        Assert.InRange(fleet.Nodes[1].GetNeighbourHealth(5).SilentSteps, 300u, 315u);
    }

    private static bool Is(Sample sample, int agent, int sensor) => sample.Agent == agent && sample.Sensor == sensor;

    private static Sample Shifted(Sample sample, double jump) =>
        sample with { Values = [sample.Values[0] + jump, .. sample.Values[1..]] };

    private static List<(int Agent, int Sensor)> IsolatedIn(IKalmanObserver node) =>
    [
        .. from agent in Enumerable.Range(1, 5)
           from sensor in Enumerable.Range(0, 3)
           where node.GetSensorHealth(agent, sensor).IsIsolated
           select (agent, sensor),
    ];

    private Sample Frozen(Sample sample)
    {
        frozen.TryAdd((sample.Agent, sample.Sensor), sample.Values);
        return sample with { Values = frozen[(sample.Agent, sample.Sensor)] };
    }

    private double WorstError(int except = 0) =>
        fleet.Nodes.Keys.Where(agent => agent != except).Max(agent => Math.Abs(fleet.State(agent)[0] - world.States[agent][0]));

    /// <summary>Runs up to a step, and returns the worst error that a truck had in its own position.</summary>
    private double Run(int until, Func<Sample, Sample>? fault = null, int except = 0)
    {
        var worst = 0.0;
        while (fleet.Step < until)
        {
            fleet.Advance(world.Next().Select(fault ?? (sample => sample)));
            worst = Math.Max(worst, WorstError(except));
        }

        return worst;
    }
}
