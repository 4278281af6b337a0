using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.Kalman;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Hil.Replay.Fitting;
using EmbeddedObserver.Hil.Replay.FixedGain;

namespace EmbeddedObserver.Hil.Tests.Replay.Fitting;

public sealed class SpecFiguresTests
{
    private const string Model = """
        [agent]
        A = "0 1; 0 0"
        Bd = "0; 1"
        C = "1 0; 0 1"
        outputs = ["p", "v"]
        [network]
        agents = 2
        topology = "line"
        [design]
        sample_time = 0.1
        [weights]

        """;

    [Theory]
    [InlineData("sensor_std = [1.5, 0.25]   # m\nR = 8", "sensor_std = [3, 0.5]      # m\nR = 2")]
    [InlineData("sensor_std = 1.5", "sensor_std = [3, 3]\nR = 0.25")]
    [InlineData("sensor_std = \"1 2\"\nR = [[4]]", "sensor_std = [2, 4]\nR = [[1]]")]
    [InlineData("Q1 = [[8, 0], [0, 4]]\nR = 4", "Q1 = [[2, 0], [0, 1]]\nR = 1")]
    [InlineData("Q1 = [[8, 2], [2, 4]]\nR = 4", "Q1 = [[2, 0.5], [0.5, 1]]\nR = 1")]
    [InlineData("Q1 = 4\nQ2 = [8, 0]\nR = 4", "Q1 = [1, 1]\nQ2 = [2, 0]\nR = 1")]
    [InlineData("sensor_std = [1, 1]\nrelative_std = [0.1, inf]\nR = 4", "sensor_std = [2, 2]\nrelative_std = [0.2, inf]\nR = 1")]
    public void Twice_the_noise_is_written_in_the_form_that_the_spec_has(string weights, string expected)
    {
        var figures = new SpecFigures(Model + weights, KalmanTwin.Of(SpecReader.Parse(Model + weights)), [], []);
        var doubled = Array.ConvertAll(figures.Start, value => 2 * value);
        var text = figures.TextWith(doubled, isRounded: true);

        Assert.Equal(Model + expected, text);
        Assert.All(figures.ValuesIn(text).Zip(doubled), pair => Assert.Equal(pair.Second, pair.First, 1e-12));
        Assert.Equal(Model + weights, figures.TextWith(figures.Start, isRounded: true));
    }

    [Fact]
    public void Zeros_are_no_figures_and_parameters_and_latencies_are_on_request()
    {
        var text = File.ReadAllText(Checkout.Example("trucks.toml"));
        var figures = new SpecFigures(text, KalmanSpecReader.Parse(text), ["lag"], [1]);

        Assert.Equal(
            [
                "process_std.acceleration", "gnss.std", "wheels.std", "radar.std.gap", "radar.std.gap_rate",
                "lag.1", "lag.2", "lag.3", "lag.4", "lag.5", "wheels.latency",
            ],
            figures.All.Select(figure => figure.Name));
        Assert.Equal([3, 4], figures.Named("radar"));
        Assert.Contains("did you mean gnss.std?", Assert.Throws<InputException>(() => figures.Named("gnss.sdt")).Message);
    }

    [Fact]
    public void Shared_noise_leaves_each_sample_the_variance_of_the_closed_form()
    {
        // Two sensors of deviation σ and correlation ρ have Q₁ = 1/(hσ²(1 + ρ)) and Q₂ = ρ/(hσ²(1 − ρ²)).
        var weights = FormattableString.Invariant($"Q1 = {1 / (0.4 * 1.5)}\nQ2 = {0.5 / (0.4 * 0.75)}");
        var twin = KalmanTwin.Of(SpecReader.Parse(Model + weights));
        Assert.Equal(2, Assert.Single(twin.Sensors).Outputs[0].Std, 1e-9);
    }
}
