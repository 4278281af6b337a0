using MathNet.Numerics.Statistics;

namespace EmbeddedObserver.Hil.Tests.Observers.FixedGain.Sensors;

public sealed class SensorTests
{
    private const string Exact = "sensors = { sensor_std = 0, relative_std = 0 }\nplant.kind = 'vehicles'\n";

    [Fact]
    public void The_noise_is_the_specs_and_only_a_follower_measures_its_gap()
    {
        var errors = Bench.Platoon.Watch("duration = 2000\nplant.kind = 'vehicles'", world =>
        {
            var (truth, z) = (world.Plant.Truth, world.Samples.ZOfAgent(2).ToArray());
            return (Own: world.Samples.Y[2][0] - truth[2][0], Ahead: z[0] - (truth[2][0] - truth[1][0]), Behind: z[1]);
        });

        Assert.Equal(1.5, errors.Select(error => error.Own).RootMeanSquare(), 0.03);
        Assert.Equal(0.1, errors.Select(error => error.Ahead).RootMeanSquare(), 0.002);
        Assert.All(errors, error => Assert.True(double.IsNaN(error.Behind)));
    }

    [Fact]
    public void Without_relative_sensing_each_mode_of_the_noise_has_the_variance_that_the_design_assumes()
    {
        var noise = Bench.Ring.Watch(
            "duration = 200",
            world => Enumerable.Range(1, 5).Select(agent => world.Samples.Y[agent][0] - world.Plant.Truth[agent][0]).ToArray());

        foreach (var waves in new[] { 0, 1, 2 })
        {
            var mode = Enumerable.Range(0, 5).Select(agent => Math.Cos(2 * Math.PI * waves * agent / 5)).ToArray();
            var variance = noise.Select(all => all.Zip(mode, (a, b) => a * b).Sum()).Variance() / mode.Sum(a => a * a);
            var lambda = 2 - 2 * Math.Cos(2 * Math.PI * waves / 5);
            Assert.Equal(1, variance * 0.01 * (10 + 25 * lambda), 0.04);
        }
    }

    [Theory]
    [InlineData("kind = 'bias', size = 2", new[] { 0, 2.0, 2, 2, 0 })]
    [InlineData("kind = 'bias', size = 1, drift = -5", new[] { 0, 1, 0.5, 0, 0 })]
    [InlineData("kind = 'outage'", new[] { 0, double.NaN, double.NaN, double.NaN, 0 })]
    [InlineData("kind = 'freeze'", new[] { 0, 0, -2.0, -4, 0 })]
    [InlineData("kind = 'quantisation', resolution = 5", new[] { 0, -2.0, 1, -1, 0 })]
    [InlineData("kind = 'outage', sensor = 'both'", new[] { 0, double.NaN, double.NaN, double.NaN, 0 })]
    public void A_fault_changes_its_agents_samples_inside_its_window(string fault, double[] expected)
    {
        // The leader is at 0, 2, 4, 6 and 8 m.
        var errors = Errors($"duration = 0.5\nleader.speed = 20\nfault = [{{ {fault}, agents = 1, from = 0.1, to = 0.4 }}]");

        Assert.Equal(expected, errors.Select(error => Math.Round(error[0], 9) + 0.0));
        Assert.All(errors, error => Assert.Equal(0, error[1]));
    }

    [Fact]
    public void A_fault_of_the_relative_sensor_leaves_the_own_one_alone()
    {
        var samples = Bench.Platoon.Watch(
            Exact + "duration = 0.1\nfault = [{ kind = 'outage', sensor = 'relative', agents = 3 }]",
            world => new[] { world.Samples.Y[3][0], world.Samples.ZOfAgent(3)[0], world.Samples.ZOfAgent(4)[0] });

        Assert.Equal([false, true, false], samples[0].Select(double.IsNaN));
    }

    [Fact]
    public void Outliers_have_their_size_and_rate_and_noise_its_deviation()
    {
        var errors = Errors("""
            duration = 2000
            fault = [{ kind = "outliers", agents = 1, size = 30, probability = 0.05 }, { kind = "noise", agents = 2, std = 4 }]
            """);

        Assert.Equal([-30, 0, 30], errors.Select(error => Math.Round(error[0], 6) + 0.0).Distinct().Order());
        Assert.Equal(0.05, errors.Count(error => error[0] != 0) / 20_000.0, 0.005);
        Assert.Equal(4, errors.Select(error => error[1]).RootMeanSquare(), 0.08);
    }

    [Fact]
    public void A_shared_error_is_common_to_its_agents_and_forgets_at_its_correlation_time()
    {
        var errors = Errors(
            "duration = 4000\nfault = [{ kind = 'shared-error', agents = [1, 2], std = 3, correlation_time = 0.5 }]");
        var first = errors.ConvertAll(error => error[0]);

        Assert.All(errors, error => Assert.Equal(error[0], error[1], 1e-9));
        Assert.Equal(3, first.RootMeanSquare(), 0.1);
        Assert.Equal(1 / Math.E, Correlation.Pearson(first[..^5], first[5..]), 0.03);
    }

    private static List<double[]> Errors(string text) => Bench.Platoon.Watch(
        Exact + text,
        world => new[] { world.Samples.Y[1][0] - world.Plant.Truth[1][0], world.Samples.Y[2][0] - world.Plant.Truth[2][0] });
}
