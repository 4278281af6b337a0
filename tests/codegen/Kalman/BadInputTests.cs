using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Codegen.Tests.Kalman;

public sealed class BadInputTests
{
    private const int Input = IKalmanObserver.InputSensor;

    [Fact]
    public void Each_sample_gets_the_outcome_that_says_what_is_wrong_with_it()
    {
        var truck = Specs.Compile(Specs.Trucks).Create(2);
        truck.Reset(1_800_000_000_000);
        var first = truck.CurrentStep;
        SampleOutcome Add(int sensor, long step, double[] values, int other = 0) =>
            truck.AddSample(sensor, other, new StepTime(first + step), values, []);

        Assert.Equal(SampleOutcome.TooLate, Add(0, -1, [0]));
        for (var step = 0; step < 50; step++)
        {
            truck.Advance();
        }

        Assert.Equal(SampleOutcome.Accepted, Add(0, 10, [3]));
        Assert.Equal(SampleOutcome.Duplicate, Add(0, 10, [3]));
        Assert.Equal(SampleOutcome.TooLate, Add(0, 9, [3]));
        Assert.Equal(SampleOutcome.TooLate, Add(0, 50 - (1L << 32), [3]));
        Assert.Equal(SampleOutcome.Future, Add(0, 51, [3]));
        Assert.Equal(SampleOutcome.NotFinite, Add(0, 50, [double.PositiveInfinity]));
        Assert.Equal(SampleOutcome.NotFinite, Add(Input, 50, [1e200]));
        Assert.Equal(SampleOutcome.UnknownOther, Add(2, 50, [8, 0], other: 6));
        Assert.Equal(SampleOutcome.UnknownOther, Add(2, 50, [8, 0], other: 2));
        Assert.Equal(SampleOutcome.Duplicate, Add(2, 50, [8, 0], other: 6));
        Assert.Equal(SampleOutcome.UnknownSensor, Add(3, 50, [0]));
        Assert.Equal(SampleOutcome.UnknownSensor, Add(2, 50, [8], other: 1));
        Assert.Equal(SampleOutcome.UnknownSensor, Add(IKalmanObserver.ReferenceSensor, 50, [0, 0, 0]));
        Assert.Equal(SampleOutcome.Overflow, Enumerable.Range(0, 1000).Select(k => Add(1, 50, [25 + 1e-4 * k])).ToList()[^1]);
        truck.Advance();
        Assert.Equal(new SensorHealth { Used = 1, TooLate = 3, NotFinite = 1, Duplicates = 1 }, truck.GetSensorHealth(2, 0));
    }

    [Theory]
    [InlineData(0.0)]
    [InlineData(-1.0)]
    [InlineData(double.NaN)]
    public void A_std_that_is_not_above_zero_stands_for_the_sensors_own(double std)
    {
        var (odd, plain) = (new TestFleet(Specs.Compile(Specs.Platoon())), new TestFleet(Specs.Compile(Specs.Platoon())));
        var world = new World(plain.Spec);
        for (var step = 0; step < 10; step++)
        {
            var samples = world.Next();
            plain.Advance(samples);
            odd.Advance(samples.Select(sample => sample with { Std = [std] }));
        }

        Assert.Equal([.. plain.State(1), .. plain.Covariance(1)], (double[])[.. odd.State(1), .. odd.Covariance(1)]);
    }

    [Fact]
    public void A_range_of_zero_is_counted_and_changes_nothing()
    {
        var fleet = new TestFleet(Specs.Compile(Specs.Robots));
        fleet.Nodes[1].SetPrior(1, [7, 9, 0], [0.1, 0.1, 0.1]);

        fleet.Advance([new Sample(1, 0, 8, new StepTime(0), [0, 0], 0)]);

        Assert.Equal([7, 9, 0], fleet.State(1));
        Assert.Equal(1u, fleet.Nodes[1].GetSensorHealth(1, 0).NotFinite);
    }

    [Fact]
    public void A_range_from_an_estimate_less_certain_than_the_range_is_long_is_not_believed()
    {
        var fleet = new TestFleet(Specs.Compile(Specs.Robots));
        fleet.Nodes[1].SetPrior(1, [0, 0, 0], [100, 100, 0.01]);

        // The robot is at (7, 39), on the other side of the landmark.
        fleet.Advance([new Sample(1, 0, 8, new StepTime(0), [30, double.NaN], 0)]);

        var error = MathNet.Numerics.LinearAlgebra.CreateVector.Dense([fleet.State(1)[0] - 7, fleet.State(1)[1] - 39, 0]);
        Assert.InRange(error * Matrix.Build.Dense(3, 3, fleet.Covariance(1)).Solve(error), 0, 9);
    }

    [Theory]
    [InlineData("platoon", Precision.Binary32)]
    [InlineData("robots", Precision.Binary64)]
    [InlineData("road", Precision.Binary64)]
    [InlineData("rim", Precision.Binary64)]
    public void Wild_samples_and_damaged_messages_leave_the_estimate_finite_and_it_recovers(string design, Precision precision)
    {
        var text = design switch
        {
            "platoon" => Specs.Platoon(),
            "robots" => Specs.Robots,
            "road" => Specs.OpenRoad,
            _ => Specs.LineOfTwelve,
        };
        var random = new Random(7);
        double[] wild = [double.NaN, double.NegativeInfinity, 0, 1e-300, 1e-20, 1e9, -1e11, 1e29, 1e300];
        double Spoil(double value) => random.Next(10) == 0 ? wild[random.Next(wild.Length)] : value;
        var fleet = new TestFleet(Specs.Compile(text, precision), [1, 2, 3]);
        var world = new World(fleet.Spec) { Inputs = fleet.Spec.Inputs.Count > 0 ? (_, _) => [0.2, 0.3] : null };
        fleet.Damage = body => random.Next(3) > 0 ? body
            : [.. body.Take(random.Next(4) > 0 ? body.Length : random.Next(body.Length))
                .Select(octet => random.Next(30) > 0 ? octet : (byte)random.Next())];
        for (var step = 0; step < 900; step++)
        {
            var samples = world.Next();
            fleet.Damage = step < 300 ? fleet.Damage : body => body;
            fleet.Advance(step >= 300 ? samples : samples.Select(sample => sample with
            {
                Values = sample.Sensor < 0 ? sample.Values : [.. sample.Values.Select(Spoil)],
                Std = [.. sample.Values.Select(_ => Spoil(0))],
            }));
            Assert.All([.. fleet.State(2), .. fleet.Covariance(2)], value => Assert.True(double.IsFinite(value)));
            Assert.True(fleet.Covariance(2)[0] > 0);
        }

        Assert.Equal(world.States[2][0], fleet.State(2)[0], 3.0);
    }
}
