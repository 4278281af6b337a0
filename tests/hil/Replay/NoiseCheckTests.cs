using EmbeddedObserver.Hil.Replay;

namespace EmbeddedObserver.Hil.Tests.Replay;

public sealed class NoiseCheckTests
{
    private static readonly PlatoonLog AsSpecified = new(2000);

    [Fact]
    public void A_log_with_the_noise_of_the_spec_fits() => AssertFits(Noise(AsSpecified));

    [Fact]
    public void Missing_samples_do_not_make_the_noise_look_wrong() => AssertFits(Noise(AsSpecified with
    {
        Fault = (row, car, error) => row % 10 != 0 || (car == 3 && row is > 500 and < 900) ? double.NaN : error,
        Rows = 6000,
    }));

    [Theory]
    [InlineData(4.5, 0.1, 0, "times as noisy as sensor_std = 1.5 says")]
    [InlineData(0.5, 0.1, 0, "quieter than sensor_std = 1.5 says")]
    [InlineData(1.5, 0.3, 1, "times as noisy as relative_std = 0.1 says")]
    public void A_wrong_figure_is_named(double sensorStd, double gapStd, int wrong, string expected)
    {
        var fits = Noise(AsSpecified with { SensorStd = sensorStd, GapStd = gapStd });
        Assert.Contains(expected, Assert.Single(fits[wrong].Findings));
        Assert.Empty(fits[1 - wrong].Findings);
        Assert.Equal(1, fits[wrong].SuggestedStd / (wrong == 0 ? sensorStd : gapStd), 0.15);
    }

    [Fact]
    public void Motion_that_the_model_does_not_allow_is_told_from_sensor_noise() =>
        Assert.Contains(
            "move more than the model",
            Assert.Single(Noise(AsSpecified with { Disturbance = 3 }).SelectMany(fit => fit.Findings)));

    [Fact]
    public void One_noisy_sensor_is_singled_out() => Assert.StartsWith(
        "Agent 4's sensor is noisier than the others, 2.",
        Assert.Single(Noise(AsSpecified with { Fault = (_, car, error) => car == 4 ? 3 * error : error })[0].Findings));

    [Fact]
    public void Outliers_are_counted_and_do_not_pass_for_noise()
    {
        var fit =
            Noise(AsSpecified with { Fault = (row, car, error) => car == 2 && row >= 500 && row % 100 == 0 ? 20 : error })[0];
        Assert.StartsWith("15 of ", Assert.Single(fit.Findings));
    }

    [Fact]
    public void A_forgotten_car_length_shows_as_an_offset() => Assert.Contains(
        "wrong offset",
        Assert.Single(Replayed.Of(AsSpecified, options => options with { AheadOffsets = [] }).Result.Noise[0].Findings));

    [Fact]
    public void An_error_that_drifts_is_measured_against_the_truth_and_not_taken_for_a_quiet_sensor()
    {
        // A wave of amplitude 2 has the RMS √2.
        var log = AsSpecified with { Fault = (row, car, error) => 2 * Math.Sin(row / 40.0 + car) + error / 15 };
        var fit = Replayed.Of(log, options => options with { Truth = ["True{i}"] }).Result.Noise[0];
        Assert.Equal(Math.Sqrt(2), fit.TrueError, 0.03);
        Assert.StartsWith("The sensor is off by 1.4 RMS against the truth, but only 0.1", fit.Findings[0]);
        Assert.DoesNotContain(fit.Findings, finding => finding.Contains("quieter", StringComparison.Ordinal));
    }

    [Fact]
    public void A_short_log_is_not_judged() => Assert.Empty(Noise(new PlatoonLog(80)));

    private static IReadOnlyList<NoiseFit> Noise(PlatoonLog log) => Replayed.Of(log).Result.Noise;

    private static void AssertFits(IReadOnlyList<NoiseFit> fits)
    {
        Assert.Equal(["position", "position gap"], fits.Select(fit => fit.Name));
        Assert.All(fits, fit => Assert.Equal(1, fit.Rms, 0.06));
        Assert.All(fits, fit => Assert.Empty(fit.Findings));
    }
}
