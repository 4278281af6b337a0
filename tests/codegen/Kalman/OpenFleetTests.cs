using EmbeddedObserver.Codegen.Kalman;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Codegen.Tests.Kalman;

/// <summary>Four cars 30 m apart, each with room for two others.</summary>
public sealed class OpenFleetTests
{
    private const int Radar = 1;

    private readonly CompiledKalman compiled = Specs.Compile(Specs.OpenRoad);
    private readonly World world =
        new(Specs.Parse(Specs.OpenRoad.Replace("[0, 0.3]", "[0, 0.05]").Replace("[3, 0.5]", "[1, 0.05]")));

    [Fact]
    public void A_newcomer_is_tracked_with_its_own_parameters_and_one_that_falls_silent_is_dropped()
    {
        var fleet = new TestFleet(compiled, [1, 3]);
        Run(fleet, 50);
        Assert.Equal([3], fleet.Others(1));

        // This one is 7 m longer than the others' spec says, and starts knowing where it is.
        var longer = compiled.Spec with { Parameters = Designer.Specs.PerAgent.Shared(19) };
        fleet.Nodes[2] = compiled.Create(2, KalmanTuning.Of(longer));
        fleet.Nodes[2].Reset(fleet.Step);
        fleet.Nodes[2].SetPrior(2, world.States[2], [3, 1]);
        Run(fleet, 100, sample =>
            sample is { Agent: 3, Sensor: Radar } ? sample with { Values = [sample.Values[0] - 7] } : sample);

        Assert.Equal([2, 3], fleet.Others(1));
        Assert.Equal(world.States[2][0] - world.States[3][0], fleet.State(1, 2)[0] - fleet.State(1, 3)[0], 0.25);
        Assert.Equal(0u, fleet.Nodes[1].GetSensorHealth(3, Radar).Gated);

        fleet.Nodes.Remove(2);
        Run(fleet, 115);
        Assert.Equal([3], fleet.Others(1));
        Assert.Equal(SampleOutcome.UnknownOther, fleet.Nodes[3].AddSample(Radar, 2, new StepTime(fleet.Step), [18], []));
    }

    [Fact]
    public void Past_its_capacity_a_node_keeps_the_nearest_and_those_that_it_measures()
    {
        var fleet = new TestFleet(compiled, [1, 2, 4]);
        Run(fleet, 30);
        Assert.Equal([1, 2], fleet.Others(4));

        fleet.Start(3).SetPrior(3, world.States[3], [3, 1]);
        Run(fleet, 60);

        Assert.Equal([[2, 3], [1, 3], [2, 4], [2, 3]], fleet.Nodes.Keys.Select(fleet.Others));
    }

    [Fact]
    public void Agents_that_join_leave_and_restart_keep_the_covariance_honest_and_drag_nobody()
    {
        var moving = new World(compiled.Spec, seed: 2);
        var fleet = new TestFleet(compiled, [1, 2, 3]);
        var nees = new List<double>();
        for (var step = 0; step < 6000; step++)
        {
            if (step % 100 == 40)
            {
                fleet.Nodes.Remove(2);
            }

            // It comes back with the prior of its first start, which is kilometres off. At times the others still track it.
            if (step % 100 == (step % 200 < 100 ? 45 : 70))
            {
                fleet.Start(2);
            }

            fleet.Advance(moving.Next());
            nees.AddRange(
                from agent in new[] { 1, 3 }
                select Math.Pow(fleet.State(agent)[0] - moving.States[agent][0], 2) / fleet.Covariance(agent)[0]);
        }

        Assert.InRange(nees.Average(), 0.6, 1.2);
        Assert.InRange(nees.Max(), 0, 25);
        Assert.Equal(moving.States[2][0], fleet.State(1, 2)[0], 1.5);
        Assert.Equal(moving.States[2][0], fleet.State(2)[0], 1.5);
    }

    [Fact]
    public void A_sample_without_a_name_goes_to_the_one_agent_that_it_fits()
    {
        var named = new TestFleet(compiled, [1, 2, 3]);
        var unnamed = new TestFleet(compiled, [1, 2, 3]);
        for (var step = 0; step < 100; step++)
        {
            var samples = world.Next().Where(sample => sample.Sensor != Radar || step > 20).ToList();
            named.Advance(samples);
            unnamed.Advance(samples.Select(sample => sample with { Other = 0 }));
        }

        Assert.Equal(named.State(3), unnamed.State(3));
        Assert.Equal([2],
            unnamed.Nodes[3].Innovations.ToArray().Where(one => one is { Agent: 3, Sensor: Radar }).Select(one => one.Other));
    }

    [Theory]
    [InlineData(5.0, 30.0)]
    [InlineData(18.0, -8.0)]
    public void A_sample_that_fits_no_agent_or_two_is_dropped_and_counted(double gap, double leadOfTheFirst)
    {
        // Car 1 is 8 m shorter than car 2, so with a lead of −8 m their tails are equally far from car 3.
        world.States[1][0] = world.States[2][0] + leadOfTheFirst;
        var fleet = new TestFleet(compiled, [1, 2, 3]);
        fleet.Nodes[1].SetPrior(1, world.States[1], [1, 1]);
        Run(fleet, 30, sample => sample.Sensor == Radar ? sample with { Values = [double.NaN] } : sample);

        fleet.Nodes[3].AddSample(Radar, 0, new StepTime(fleet.Step), [gap], []);
        fleet.Advance([]);

        Assert.Equal(new SensorHealth { Unassociated = 1, NotFinite = 30 }, fleet.Nodes[3].GetSensorHealth(3, Radar));
    }

    [Fact]
    public void Agents_that_start_together_equal_the_centralized_filter_once_their_samples_have_arrived()
    {
        var fleet = new TestFleet(compiled, [1, 2, 3]);
        var oracle = new Oracle.DenseKalman(compiled.Spec, [1, 2, 3]);
        var used = new List<Sample>();
        for (var step = 0; step <= 21; step++)
        {
            var samples =
                world.Next().Where(sample => sample.Agent <= 3 && step <= 20 && (sample.Sensor != Radar || step >= 2)).ToList();
            used.AddRange(samples);
            fleet.Advance(samples);
        }

        var (state, covariance) = oracle.Run(used, 21);
        Assert.Equal(state[2], fleet.State(3, 2)[0], 1e-9);
        Assert.Equal(covariance[2, 2], fleet.Covariance(3, 2)[0], 1e-9);
    }

    private void Run(TestFleet fleet, int until, Func<Sample, Sample>? change = null)
    {
        while (fleet.Step < until)
        {
            fleet.Advance(world.Next().Select(change ?? (sample => sample)));
        }
    }
}
