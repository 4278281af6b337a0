using System.Text.Json;
using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Designer.FixedGain.Certificates;
using EmbeddedObserver.Designer.FixedGain.Sampled;
using EmbeddedObserver.Designer.Graphs;
using EmbeddedObserver.Designer.Numerics;
using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Designer.Tests.FixedGain.Certificates;

public class SensorLimitsTests
{
    private const string Cart = "0 1; 0 0";

    private static readonly string Stored = Checkout.PathOf("tests/designer/Fixtures/design-1-sensors.json");

    [Theory]
    [InlineData(0.5, 100, 99)]
    [InlineData(2.5, 500, 499)]
    public void A_random_walk_is_borne_until_its_variance_has_grown_a_hundredfold(double variance, int period, int outage)
    {
        // With L = 1 the error after a sample is the sensor's noise, and each step without one adds W to it.
        var one = Matrices.Identity(1);
        var w = 99 * variance / (outage + 0.5);
        var model = new SampledModel(one, one, w * one, 0 * one, variance * one, delay: 0);

        var claim = SensorLimits.Of(model, Gains.Uncoupled(one), lambdaMax: 0).Outputs[0];

        Assert.Equal((period, outage), (claim.LongestPeriodSteps, claim.LongestOutageSteps));
        Assert.Equal(Math.Sqrt(((2 * variance) + (period * w)) / ((2 * variance) + w)), claim.InnovationFactor, 1e-9);
    }

    [Fact]
    public void The_longest_period_is_where_stepping_the_covariance_leaves_ten_times_the_error()
    {
        var model = new SampledModel(Lone("1 0", "1.5"));

        var claim = SensorLimits.Of(model, Gains.Uncoupled(model.Kalman.Gain), lambdaMax: 0).Outputs[0];

        Assert.Equal(15, claim.LongestPeriodSteps);
        Assert.InRange(WorstErrorRatio(model, 15), 1, 10);
        Assert.InRange(WorstErrorRatio(model, 20), 10, 100);
    }

    [Fact]
    public void Either_of_two_like_sensors_may_be_lost_for_good_but_not_both()
    {
        var model = new SampledModel(Lone("1 0; 1 0", "[1.5, 1.5]"));

        var claims = SensorLimits.Of(model, Gains.Uncoupled(model.Kalman.Gain), lambdaMax: 0);

        Assert.All(claims.Outputs, claim => Assert.Null(claim.LongestOutageSteps));
        Assert.InRange(claims.LongestJointOutageSteps!.Value, 10, 100);
    }

    [Fact]
    public void A_precise_speed_sensor_may_not_be_lost_and_the_position_sensor_beside_it_may()
    {
        var model = new SampledModel(Lone("1 0; 0 1", "[1.5, 0.02]"));

        var claims = SensorLimits.Of(model, Gains.Uncoupled(model.Kalman.Gain), lambdaMax: 0).Outputs;

        Assert.InRange(claims[0].LongestOutageSteps!.Value, 10_000, 100_000);
        Assert.InRange(claims[1].LongestOutageSteps!.Value, 0, 5);
    }

    [Theory]
    [InlineData(0, 4)]
    [InlineData(1, 4)]
    [InlineData(3, 4)]
    [InlineData(4, 4)]
    [InlineData(5, 3)]
    public void A_slow_sensors_coupled_modes_change_as_a_stepped_error_does(int delay, int period)
    {
        var model = new SampledModel(Lone("1 0", "1.5")) with { Delay = delay };
        var l = model.Kalman.Gain;
        var sampled = new Gains(l, -0.2 * l, 0.3 * l);
        var between = new Gains(0 * l, 0 * l, 0.3 * l);
        var fleet = new PeriodicFleet(model, lambdaMax: 4);

        var expected = fleet.Lambdas.Max(lambda => GrowthPerPeriod(model, sampled, between, period, lambda));

        Assert.Equal(expected, fleet.SpectralRadius(sampled, between, period), 0.01);
    }

    [Fact]
    public void A_file_without_the_limits_gets_those_that_a_new_design_stores()
    {
        var design = DesignFile.Load(Stored);
        var old = design with { Certificate = design.Certificate with { Sensors = null } };

        Assert.Equal(JsonSerializer.Serialize(design.Certificate.Sensors), JsonSerializer.Serialize(old.SensorClaims()));
        Assert.Equal(Carrier.RelativeSensor, old.SensorClaims().Outputs[0].CarriedBy);
        Assert.DoesNotContain("sensors", DesignFile.ToJson(old), StringComparison.Ordinal);
        Assert.Contains("certificate.sensors", Verifier.NotChecked(old).Select(entry => entry.Claim));
    }

    [Fact]
    public void A_limit_that_was_raised_in_the_file_fails_the_check()
    {
        var text = File.ReadAllText(Stored).Replace("\"longest_period_steps\": ", "\"longest_period_steps\": 1");

        var findings = Verifier.Check(DesignFile.Parse(text, "design.json")).Where(finding => finding.Fault is not null);

        Assert.Equal(["certificate.sensors"], findings.Select(finding => finding.Claim));
    }

    [Fact]
    public void What_was_too_large_to_examine_is_said_to_be_unchecked()
    {
        var design = DesignFile.Load(Stored);
        var large = design with
        {
            Spec = design.Spec with { Graph = Graph.Named(Topology.Line, 100), DelaySteps = 70 },
            Certificate = design.Certificate with { Sensors = null, SensorOutage = null },
        };

        Assert.False(large.SensorClaims().CouplingChecked);
        Assert.Contains(("certificate.sensor_outage", "the fleet is too large"), Verifier.NotChecked(large));
    }

    [Theory]
    [InlineData("0 1", "none shows the state 'position'")]
    [InlineData("1 -1", "none shows some combination of the states 'position' and 'speed'", "0 0; 0 0")]
    public void A_plant_that_cannot_be_observed_is_refused_with_the_names_of_the_states(string c, string text, string a = Cart)
    {
        var refusal = Assert.Throws<DesignException>(() => new SampledModel(Lone(c, "1", a)));

        Assert.EndsWith(text, refusal.Message, StringComparison.Ordinal);
    }

    private static Spec Lone(string c, string std, string a = Cart) => SpecReader.Parse($$"""
        agent = { A = "{{a}}", Bd = "0; 1", C = "{{c}}", states = ["position", "speed"] }
        weights = { sensor_std = {{std}}, R = 4 }
        network = { agents = 1, topology = "line" }
        design.sample_time = 0.1
        """);

    private static double WorstErrorRatio(SampledModel model, int period)
    {
        var l = model.Kalman.Gain;
        var kept = Matrices.Identity(2) - (l * model.C);
        var p = model.Kalman.Filtered;
        for (var step = 0; step < 100 * period; step++)
        {
            p = model.F.Congruence(p) + model.W;
            p = step % period == 0 ? kept.Congruence(p) + l.Congruence(model.OwnNoise(0)) : p;
        }

        return Math.Sqrt(p.Diagonal().PointwiseDivide(model.Kalman.Filtered.Diagonal()).Maximum());
    }

    private static double GrowthPerPeriod(SampledModel model, Gains sampled, Gains between, int period, double lambda)
    {
        const int Periods = 400;
        var error = Matrix.Build.Dense(2, 1, 1);
        var underWay = new Queue<Matrix>(Enumerable.Repeat(0 * error, model.Delay));
        var sizes = new double[2];
        for (var step = 0; step < Periods * period; step++)
        {
            var gains = step % period == 0 ? sampled : between;
            var predicted = model.F * error;
            underWay.Enqueue(lambda * (gains.K + gains.M) * model.C * predicted);
            error = predicted - (gains.L * model.C * predicted) - underWay.Dequeue();
            var quarter = 4 * step / (Periods * period);
            sizes[quarter / 2] += quarter % 2 == 1 ? error.Enumerate().Sum(Math.Abs) : 0;
        }

        return Math.Pow(sizes[1] / sizes[0], 2.0 / Periods);
    }
}
