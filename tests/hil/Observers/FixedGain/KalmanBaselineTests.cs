using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Designer.Graphs;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Hil.Observers.FixedGain;
using EmbeddedObserver.Hil.Observers.FixedGain.Baselines;
using EmbeddedObserver.Hil.Scoring;
using EmbeddedObserver.Hil.Signals;
using EmbeddedObserver.Logs.Tests;
using MathNet.Numerics.Distributions;

namespace EmbeddedObserver.Hil.Tests.Observers.FixedGain;

public sealed class KalmanBaselineTests
{
    private static readonly FixedGainDesign Platoon = DesignFile.Load(Checkout.Example("platoon.toml"));

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Both_filters_match_the_textbook_recursion_while_samples_come_and_go(bool relativeSensing)
    {
        var design = ObserverDesigner.Design(SpecReader.Parse($$"""
            name = "triangle"
            agent = { A = "0 1 0; -1 -0.2 1; 0 0 -2", B = "0; 0; 2", Bd = "0; 1; 2", C = "1 0 0; 0.5 1 0", x0 = [1, 0, -1] }
            weights = { Q1 = "4 1; 1 9", Q2 = "30 -5; -5 8", R = 2 }
            network = { agents = 3, topology = "ring", relative_sensing = {{(relativeSensing ? "true" : "false")}} }
            design = { sample_time = 0.1 }
            """, "triangle.toml"));
        var (layout, random) = (new FixedGainLayout(design.Spec), new Random(3));
        var (samples, filters) = (new FleetSamples(layout), KalmanBaselines.For(design, layout).Filters);
        TextbookFilter[] oracles = [new(design, centralized: false), new(design, centralized: true)];
        for (var step = 0; step < 600; step++)
        {
            // The quiet stretch in the middle lets the covariances settle.
            var loss = step is > 60 and < 500 ? 0 : 0.3;
            Draw(samples.Y.Values, loss);
            Draw(samples.U.Values, loss);
            foreach (var (from, to) in design.Spec.Graph.Edges)
            {
                Draw(samples.ZOfLink(from == 1 ? layout.LinkOf(from, to) : layout.LinkOf(to, from)), loss);
            }

            foreach (var (filter, oracle) in filters.Zip(oracles))
            {
                filter.Step(samples);
                Assert.Equal(oracle.Step(samples), filter.Estimates.Values, (a, b) => Math.Abs(a - b) < 1e-9);
            }
        }

        void Draw(Span<double> values, double loss)
        {
            foreach (ref var value in values)
            {
                value = random.NextDouble() < loss ? double.NaN : Normal.Sample(random, 0, 1);
            }
        }
    }

    [Fact]
    public void On_the_recorded_drive_the_errors_are_those_computed_with_SciPy()
    {
        var (uncoupled, centralized) = OnRecordedDrive((_, _) => true);
        Assert.Equal(0.61, uncoupled.State(0).Rms, 0.03);
        Assert.Equal(0.82, uncoupled.Gap(0).Rms, 0.03);
        Assert.Equal(0.32, centralized.State(0).Rms, 0.03);
        Assert.Equal(0.07, centralized.Gap(0).Rms, 0.01);
    }

    [Fact]
    public void Without_its_position_sensor_a_car_is_lost_alone_but_held_by_the_gaps()
    {
        var (uncoupled, centralized) = OnRecordedDrive((step, car) => car != 3 || step is < 3000 or >= 3600);
        Assert.InRange(uncoupled.State(0, 3).Worst, 30, 1000);
        Assert.InRange(centralized.State(0, 3).Worst, 0.5, 2);
    }

    [Fact]
    public void An_agent_has_no_estimate_before_its_first_sample_and_starts_at_it()
    {
        var layout = new FixedGainLayout(Platoon.Spec);
        foreach (var filter in KalmanBaselines.For(Platoon, layout).Filters)
        {
            var samples = new FleetSamples(layout);
            samples.Y[1][0] = 5000;
            filter.Step(samples);
            Assert.Equal([5000, 0, 0, double.NaN], filter.Estimates.Values[..4]);
            samples.Y[2][0] = 4980;
            filter.Step(samples);
            Assert.Equal([5000, 0, 0, 4980, 0, 0], filter.Estimates.Values[..6]);
            filter.Reset();
            filter.Step(new FleetSamples(layout));
            Assert.All(filter.Estimates.Values, value => Assert.Equal(double.NaN, value));
        }
    }

    [Fact]
    public void The_centralized_filter_places_a_car_without_a_position_sensor_by_its_gaps()
    {
        var layout = new FixedGainLayout(Platoon.Spec);
        var (filter, samples) = (new CentralizedKalman(Platoon, layout), new FleetSamples(layout));
        (samples.Y[2][0], samples.ZOfLink(layout.LinkOf(2, 1))[0], samples.ZOfLink(layout.LinkOf(3, 2))[0]) = (5000, -20, -30);
        filter.Step(samples);
        Assert.Equal([5020, 5000, 4970, double.NaN], Enumerable.Range(1, 4).Select(car => filter.Estimates[car][0]));
    }

    [Fact]
    public void A_fleet_too_large_for_one_filter_is_told_so()
    {
        var design = Platoon with { Spec = Platoon.Spec with { Graph = Graph.Named(Topology.Line, 43) } };
        var baselines = KalmanBaselines.For(design, new FixedGainLayout(design.Spec));
        Assert.Equal("uncoupled Kalman", Assert.Single(baselines.Filters).Name);
        Assert.Equal(
            "not run: the fleet has 129 states, and one filter is run for at most 128", Assert.Single(baselines.Facts).Value);
    }

    private static (FleetErrors Uncoupled, FleetErrors Centralized) OnRecordedDrive(Func<int, int, bool> hasSensor)
    {
        var drive =
            LogReading.Of(LogReading.Request(Require.Data("platoon/ASta_040719_platoon7.csv"), "X1", "X2", "X3", "X4", "X5"));
        var (layout, random) = (new FixedGainLayout(Platoon.Spec), new Random(1));
        var (samples, truth) = (new FleetSamples(layout), new AgentTable(5, 3));
        var recorder =
            new FixedGainRecorder(Platoon, layout, truth, KalmanBaselines.For(Platoon, layout).Filters, warmUpSteps: 200);
        foreach (var (step, positions) in drive.Steps.Index())
        {
            for (var car = 1; car <= 5; car++)
            {
                truth[car][0] = positions[car];
                samples.Y[car][0] = hasSensor(step, car) ? Normal.Sample(random, positions[car], 1.5) : double.NaN;
                if (car > 1)
                {
                    samples.ZOfLink(layout.LinkOf(car, car - 1))[0] =
                        Normal.Sample(random, positions[car] - positions[car - 1], 0.1);
                }
            }

            recorder.Add(samples, truth);
        }

        var errors = recorder.Finish("drive").Errors;
        return (errors[1], errors[2]);
    }
}
