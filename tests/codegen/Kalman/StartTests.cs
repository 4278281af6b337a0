using EmbeddedObserver.Codegen.Tests.Kalman.Oracle;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Codegen.Tests.Kalman;

/// <summary>Designs without x0, against a plain filter that is told roughly where to start.</summary>
public sealed class StartTests
{
    private const string Car = """
        name = "car"
        [agent]
        states = ["position", "speed"]
        dynamics = ["speed", "0"]
        process_std = [0, 0.1]
        [[sensor]]
        name = "fix"
        measures = ["position", "speed"]
        std = [0.02, 0.05]
        [network]
        agents = 1
        topology = "line"
        [design]
        sample_time = 0.1
        """;

    private const string Clocks = """
        name = "clocks"
        [agent]
        states = ["offset", "skew"]
        dynamics = ["skew", "0"]
        process_std = [1e-9, 1e-10]
        [[sensor]]
        name = "gnss"
        measures = ["offset"]
        std = 30e-9
        agents = [1]
        [[sensor]]
        name = "link"
        measures = ["offset - other.offset"]
        std = 100e-9
        [network]
        agents = 50
        topology = "grid"
        reach = 2
        [design]
        sample_time = 1
        """;

    [Theory]
    [InlineData("at speed")]
    [InlineData("in map coordinates")]
    [InlineData("slow fixes")]
    [InlineData("outage")]
    [InlineData("lost output")]
    [InlineData("single fixes")]
    public void The_error_stays_within_a_fifth_of_the_plain_filters(string trouble)
    {
        double[] start = [trouble == "in map coordinates" ? 5.4e6 : 0, 30];
        var told = Specs.Parse(Car) with { X0 = PerAgent.Shared(start), X0Std = PerAgent.Shared(10, 10) };
        var world = new World(told);
        var fleet = new TestFleet(Specs.Compile(Car));
        var oracle = new DenseKalman(told, [1]);
        var random = new Random(1);
        var used = new List<Sample>();
        var (squares, plainSquares) = (new double[2], new double[2]);
        for (var step = 0; step < 400; step++)
        {
            var sample = world.Next().Single();
            var position = sample with { Values = [sample.Values[0], double.NaN] };
            Sample[] samples = trouble switch
            {
                "slow fixes" => step % 10 == 7 ? [position] : [],
                "outage" => step is < 30 or > 350 ? [position] : [],
                "lost output" => [step < 100 ? sample : position],
                "single fixes" when step > 100 =>
                    [position with { Values = [position.Values[0] + 5 * random.NextDouble() - 2.5, double.NaN], Std = [1.5, 0] }],
                _ => [position],
            };
            used.AddRange(samples);
            fleet.Advance(samples);
            if (used.Count >= 2 && samples.Length > 0 && (used.Count < 8 || step % 25 == 7 || step is 351 or 352))
            {
                var plain = oracle.Run(used, step).State;
                for (var i = 0; i < 2; i++)
                {
                    squares[i] += Math.Pow(fleet.State(1)[i] - world.States[1][i], 2);
                    plainSquares[i] += Math.Pow(plain[i] - world.States[1][i], 2);
                }
            }
        }

        Assert.All(squares.Zip(plainSquares), pair => Assert.InRange(Math.Sqrt(pair.First / pair.Second), 0, 1.2));
    }

    [Fact]
    public void There_is_no_estimate_before_a_sample_and_no_valid_one_before_every_state_is_known()
    {
        var car = Specs.Compile(Car).Create(1);
        var states = new List<(bool, bool)>();
        for (var step = 0; step < 3; step++)
        {
            car.AddSample(0, 0, new StepTime(step), [step == 0 ? double.NaN : step, double.NaN], []);
            car.Advance();
            states.Add((car.HasEstimate, car.IsValid));
        }

        Assert.Equal([(false, false), (true, false), (true, true)], states);
    }

    [Fact]
    public void Fifty_clocks_with_one_reference_settle_within_three_times_the_centralized_24_ns()
    {
        var fleet = new TestFleet(Specs.Compile(Clocks));
        var world = new World(fleet.Spec with { X0Std = PerAgent.Shared(1e-3, 1e-5) });
        var errors = new List<(double Square, double Variance)>();
        for (var step = 0; step < 300; step++)
        {
            fleet.Advance(world.Next());
            errors.AddRange(
                from agent in fleet.Nodes.Keys
                where step >= 150
                select (Math.Pow(fleet.State(agent)[0] - world.States[agent][0], 2), fleet.Covariance(agent)[0]));
        }

        Assert.InRange(Math.Sqrt(errors.Average(error => error.Square)), 0, 3 * 24e-9);
        Assert.InRange(errors.Average(error => error.Square / error.Variance), 0, 1.5);
    }
}
