using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Codegen.Tests.Kalman;

/// <summary>The reference figures come from NumPy prototypes of the filter.</summary>
public sealed class AccuracyTests
{
    private const double CentralizedCost = 5.621909;

    private static readonly Func<int, double, double[]> Demands = (agent, time) => [Math.Sin(0.7 * time + agent)];

    [Fact]
    public void The_platoon_costs_the_centralized_optimum_without_delay_and_6_percent_more_with_a_step()
    {
        var compiled = Specs.Compile(Specs.Platoon());
        var world = new World(compiled.Spec);
        var fleet = new TestFleet(compiled);
        var centralized = compiled.CreateCentralized();
        for (var step = 0; step < 300; step++)
        {
            var samples = world.Next();
            samples.ForEach(one => centralized.AddSample(one.Agent, one.Sensor, one.Other, one.Time, one.Values, []));
            centralized.Advance();
            fleet.Advance(samples);
        }

        double CentralizedTrace(int agent)
        {
            var covariance = new double[9];
            centralized.GetCovariance(agent, covariance);
            return Trace(covariance);
        }

        Assert.Equal(1.000, fleet.Nodes.Keys.Sum(CentralizedTrace) / CentralizedCost, 1e-5);
        Assert.Equal(1.060, fleet.Nodes.Keys.Sum(agent => Trace(fleet.Covariance(agent))) / CentralizedCost, 1e-3);
        Assert.Equal(0.071, Math.Sqrt(fleet.GapVariance(3, 2)), 1e-3);
    }

    [Fact]
    public void The_trucks_reach_their_figures_with_messages_of_500_bytes_and_lose_little_when_30_percent_are_lost()
    {
        var compiled = Specs.Compile(Specs.Trucks);
        var random = new Random(5);
        var world = new World(compiled.Spec) { Inputs = Demands };
        var whole = new TestFleet(compiled);
        var lossy = new TestFleet(compiled) { IsLost = (_, _, _) => random.NextDouble() < 0.3 };
        foreach (var (node, agent) in whole.Nodes.Values.Concat(lossy.Nodes.Values)
            .SelectMany(node => world.States.Keys.Select(agent => (node, agent))))
        {
            // The fleet's position takes minutes to settle, so it starts where it ends up.
            node.SetPrior(agent, world.States[agent], [0.1, 0.1, 1]);
        }

        var (positions, gaps, lossyPositions) = (new List<double>(), new List<double>(), new List<double>());
        for (var step = 0; step < 3000; step++)
        {
            var samples = world.Next();
            whole.Advance(samples);
            lossy.Advance(samples);
            if (step >= 2000)
            {
                positions.AddRange(whole.Nodes.Keys.Select(agent => whole.Covariance(agent)[0]));
                lossyPositions.AddRange(whole.Nodes.Keys.Select(agent => lossy.Covariance(agent)[0]));
                gaps.AddRange(whole.Nodes.Keys.Skip(1).Select(agent => whole.GapVariance(agent, agent - 1)));
            }
        }

        Assert.Equal(1, Math.Sqrt(positions.Average()) / 0.0458, 0.01);
        Assert.Equal(1, Math.Sqrt(gaps.Average()) / 0.0177, 0.01);
        Assert.InRange(Math.Sqrt(lossyPositions.Average() / positions.Average()), 1, 1.1);
        Assert.InRange(whole.Nodes[1].Shape.MaxMessageBytes + 20, whole.LongestMessage + 20, 500);
    }

    [Fact]
    public void In_float_the_gap_keeps_its_variance_through_10_minutes_without_a_position_sensor()
    {
        const int agent = 5;
        var world = new World(Specs.Parse(Specs.Platoon()));
        var exact = new TestFleet(Specs.Compile(Specs.Platoon()));
        var inFloat = new TestFleet(Specs.Compile(Specs.Platoon(), Precision.Binary32));
        for (var step = 0; step < 6100; step++)
        {
            var samples = world.Next().Where(sample => sample.Sensor == 1 || step < 100).ToList();
            exact.Advance(samples);
            inFloat.Advance(samples);
            Assert.Equal(1, inFloat.GapVariance(agent, agent - 1) / exact.GapVariance(agent, agent - 1), 0.05);
        }

        Assert.True(exact.Covariance(agent)[0] > 1e7);
        Assert.Equal(1, inFloat.Covariance(agent)[0] / exact.Covariance(agent)[0], 0.1);
        Assert.All(Matrix.Build.Dense(3, 3, inFloat.Covariance(agent)).Evd().EigenValues, value => Assert.True(value.Real > 0));
    }

    [Theory]
    [InlineData("1", 1.05)]
    [InlineData("2", 0.81)]
    public void A_line_of_12_with_one_position_sensor_is_held_through_the_rim_and_stays_honest(string reach, double reference)
    {
        var compiled = Specs.Compile(Specs.Platoon(cars: 12, reach: reach, gnss: "agents = [1]"));
        var world = new World(compiled.Spec);
        var fleet = new TestFleet(compiled);
        var errors = new List<(double Square, double Variance)>();
        for (var step = 0; step < 3000; step++)
        {
            fleet.Advance(world.Next());
            errors.AddRange(
                from agent in fleet.Nodes.Keys
                where step >= 100
                select (Math.Pow(fleet.State(agent)[0] - world.States[agent][0], 2), fleet.Covariance(agent)[0]));
        }

        Assert.InRange(Math.Sqrt(errors.Average(error => error.Square)), 0.49, reference);
        Assert.InRange(errors.Average(error => error.Square / error.Variance), 0.3, 1.1);
    }

    [Fact]
    public void Robots_that_turn_through_pi_are_tracked_with_an_honest_covariance()
    {
        var compiled = Specs.Compile(Specs.Robots);
        var world = new World(compiled.Spec) { Inputs = (agent, _) => [0.3, 0.4 * (agent - 1.5)] };
        var fleet = new TestFleet(compiled);
        var nees = new List<double>();
        for (var step = 0; step < 2000; step++)
        {
            fleet.Advance(world.Next());
            foreach (var agent in fleet.Nodes.Keys)
            {
                var error = MathNet.Numerics.LinearAlgebra.CreateVector.Dense(
                    [.. fleet.State(agent).Zip(world.States[agent], (a, b) => a - b)]);
                error[2] = Math.IEEERemainder(error[2], 2 * Math.PI);
                nees.Add(error * Matrix.Build.Dense(3, 3, fleet.Covariance(agent)).Solve(error) / 3);
                Assert.InRange(fleet.State(agent)[2], -Math.PI, Math.PI);
            }
        }

        Assert.InRange(nees.Average(), 0.8, 1.25);
        Assert.Equal(0u, fleet.Nodes[1].GetSensorHealth(1, 0).Recoveries);
    }

    [Fact]
    public void A_step_allocates_nothing()
    {
        var compiled = Specs.Compile(Specs.Trucks);
        var (sender, receiver) = (compiled.Create(2), compiled.Create(1));
        var body = new byte[sender.Shape.MaxMessageBytes];
        var before = 0L;
        for (var step = 0; step < 200; step++)
        {
            before = step == 100 ? GC.GetAllocatedBytesForCurrentThread() : before;
            sender.AddSample(0, 0, new StepTime(step - 15, 1234), [0.25 * step], []);
            sender.AddSample(IKalmanObserver.InputSensor, 0, new StepTime(step), [0.001 * step], []);
            receiver.ReadMessage(2, step, body.AsSpan(0, sender.WriteMessage(body)));
            sender.Advance();
            receiver.Advance();
        }

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        Assert.NotEqual(0u, receiver.GetSensorHealth(2, 0).Used);
    }

    private static double Trace(double[] covariance) => covariance[0] + covariance[4] + covariance[8];
}
