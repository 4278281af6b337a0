using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Hil.Replay;
using static System.FormattableString;

namespace EmbeddedObserver.Hil.Tests.Replay;

/// <summary>Logs on which fixed gains must be right, or say that they are not.</summary>
public sealed class ValidityTests
{
    private const double None = double.NaN;

    private static readonly ReplayOptions OutputY = new() { Logs = [], Outputs = ["y"] };
    private static readonly FixedGainDesign Cart = Design("1 0", "sensor_std = 0.5, R = 1000");
    private static readonly FixedGainDesign Pair =
        Design("1 0; 0 1", "sensor_std = [1.5, 0.02], relative_std = [0.1, inf], R = 4", agents: 2);

    [Theory]
    [InlineData(2, null)]
    [InlineData(50, "sensor_slow")]
    public void A_sensor_beyond_the_certified_period_fails_the_replay_and_points_to_kalman(int period, string? cause)
    {
        var replay = Run(Cart, "time,y", 600, k => [k / 10.0, k % period == 0 ? k / 10.0 : None], OutputY);

        AssertFailure(cause, replay);
    }

    [Theory]
    [InlineData("x", null)]
    [InlineData("v", "output_lost")]
    public void An_output_that_the_gains_need_fails_the_replay_when_it_stops(string stopped, string? cause)
    {
        var options = new ReplayOptions { Logs = [], Outputs = ["x,x", "v,v"] };
        double Unless(string column, int k, double value) => column == stopped && k >= 200 ? None : value;

        var replay = Run(Pair, "time,x,v", 400, k => [k / 10.0, Unless("x", k, 2 * k), Unless("v", k, 20)], options);

        AssertFailure(cause, replay);
    }

    [Theory]
    [InlineData("a heading that wraps")]
    [InlineData("a fix that loses its accuracy")]
    public void Samples_that_stay_far_from_the_estimate_fail_the_replay(string fault)
    {
        var random = new Random(1);
        double Sample(int k) => fault.Contains("heading", StringComparison.Ordinal)
            ? (random.Next(2) == 0 ? 179.5 : -179.5)
            : (k < 200 ? 1 : 50) * (random.NextDouble() - 0.5);

        var replay = Run(Cart, "time,y", 600, k => [k / 10.0, Sample(k)], OutputY);

        AssertFailure("far_from_samples", replay);
    }

    [Fact]
    public void After_a_minute_without_samples_the_speed_is_no_worse_than_before()
    {
        // 25 m/s, and from 25 s on 20 m/s. The samples stop from 20 s to 80 s.
        double Position(double t) => (25 * t) - (5 * Math.Max(t - 25, 0));

        var replay = Run(Cart, "time,y", 1100, k => [k / 10.0, k is >= 200 and < 800 ? None : Position(k / 10.0)], OutputY);

        var speeds = replay.Rows().Skip(799).Select(row => row[3]).ToList();
        Assert.All(speeds, speed => Assert.InRange(Math.Abs(speed - 20), 0, speeds[0] - 20));
        Assert.Equal(20, speeds[^1], 0.01);
        Assert.Equal(600 - 20, replay.Count("blind"));
        Assert.Null(replay.Result.Failure);
    }

    [Fact]
    public void A_radar_that_cannot_be_used_without_any_position_is_reported()
    {
        var options = new ReplayOptions { Logs = [], Outputs = ["-", "v,v"], Ahead = ["gap"] };

        var replay = Run(Pair, "time,v,gap", 100, k => [k / 10.0, 10, 20], options);

        Assert.Equal((100, 200), (replay.Count("relative_samples_unused"), replay.Count("not_started")));
    }

    [Fact]
    public void An_input_that_vibrates_at_the_rate_of_the_steps_moves_no_estimate()
    {
        static double[] Row(int k) => [k / 100.0, k % 10 == 0 ? 0 : None, 2 * Math.Cos(Math.Tau * k / 10)];

        var replay = Run(Cart, "time,y,u", 1000, Row, OutputY with { Inputs = ["u"] });

        Assert.All(replay.Rows(), row => Assert.Equal(0, row[2], 1e-9));
        Assert.Equal((100, 0), (replay.Count("averaged"), replay.Count("rows_between_steps")));
    }

    private static void AssertFailure(string? cause, Replayed replay)
    {
        if (cause is null)
        {
            Assert.Null(replay.Result.Failure);
            return;
        }

        Assert.Contains("method = \"kalman\"", replay.Result.Failure, StringComparison.Ordinal);
        Assert.True(replay.Count(cause) > 0);
    }

    private static Replayed Run(FixedGainDesign design, string header, int rows, Func<int, double[]> row, ReplayOptions options)
    {
        using var folder = new TempFolder();
        var lines = Enumerable.Range(0, rows).Select(k => string.Join(',', row(k).Select(value => Invariant($"{value:R}"))));
        var path = folder.Write("log.csv", string.Join('\n', lines.Prepend(header)) + "\n");
        return Replayed.Of(design, options with { Logs = [path], Interpolates = false });
    }

    private static FixedGainDesign Design(string c, string weights, int agents = 1) =>
        ObserverDesigner.Design(SpecReader.Parse($$"""
            agent = { A = "0 1; 0 0", B = "0; 1", Bd = "0; 1", C = "{{c}}" }
            weights = { {{weights}} }
            network = { agents = {{agents}}, topology = "line", relative_sensing = {{(agents > 1 ? "true" : "false")}} }
            design.sample_time = 0.1
            """));
}
