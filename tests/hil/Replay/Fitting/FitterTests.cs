using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.Kalman;
using EmbeddedObserver.Hil.Replay;
using MathNet.Numerics.Distributions;
using static System.FormattableString;

namespace EmbeddedObserver.Hil.Tests.Replay.Fitting;

/// <summary>All logs here are simulated.</summary>
public sealed class FitterTests : IDisposable
{
    private const string Cart = """
        # A cart whose speed follows its demand.
        [agent]
        states = ["position", "speed"]
        inputs = ["demand"]
        dynamics = ["speed", "(demand - speed) / lag"]
        process_std = [0, 3]      # ten times too large

        [parameters]
        lag = 2

        [[sensor]]
        name = "gnss"
        measures = ["position"]
        std = 0.02                # ten times too small

        [[sensor]]
        name = "wheels"
        measures = ["speed"]
        std = 0.5

        [[sensor]]
        name = "spare"
        measures = ["speed"]
        std = 0.123

        [network]
        agents = 1
        topology = "line"

        [design]
        sample_time = 0.1

        [runtime]
        history = 0.1
        """;

    private const string Line = """
        [agent]
        A = "0 1; 0 0"
        Bd = "0; 1"
        C = "1 0"
        [weights]
        sensor_std = 0.5
        R = 100
        [network]
        agents = 1
        topology = "line"
        [design]
        sample_time = 0.1
        """;

    private readonly TempFolder folder = new();
    private readonly Normal normal = new(0, 1, new Random(5));

    public void Dispose() => folder.Dispose();

    [Fact]
    public void From_ten_times_off_it_recovers_noise_a_parameter_and_a_latency_through_outliers()
    {
        var options = new ReplayOptions
        {
            Logs = [CartLog(latencyMs: 340)],
            Outputs = ["gnss=X", "wheels=V"],
            Inputs = ["U"],
            LateSensors = ["gnss"],
        };
        var result = new Fitter(Cart, "cart.toml", options).Run(["lag"], []);
        var fitted = KalmanSpecReader.Parse(result.Text!);

        Assert.Equal(1, Math.Sqrt(fitted.Dynamics.ProcessNoise[1, 1]) / 0.3, 0.15);
        Assert.Equal(1, fitted.Sensors[0].Outputs[0].Std / 0.2, 0.15);
        Assert.Equal(1, fitted.Sensors[1].Outputs[0].Std / 0.05, 0.15);
        Assert.Equal(0.5, fitted.Parameters.Of(1)[0], 0.05);
        Assert.Equal(0.34, fitted.Sensors[0].Latency, 0.03);
        Assert.True(fitted.HistorySteps >= 4);
        Assert.Contains("The log cannot determine spare.std; left as in the spec.", result.Remarks);
        Assert.Contains(result.Remarks, remark => remark.Contains("drift slowly cannot be seen", StringComparison.Ordinal));

        // Only the lines of the figures differ, and their comments stay in their column.
        var changed = Cart.Split('\n').Except(result.Text!.Split('\n')).Select(line => line.Split(' ')[0]);
        Assert.Equal(["process_std", "lag", "std", "std", "history"], changed);
        Assert.All(result.Text.Split('\n').Where(line => line.Contains("# ten")), line => Assert.Equal(26, line.IndexOf('#')));
    }

    [Fact]
    public void Fixed_gains_get_the_figures_of_a_platoon_and_the_truth_agrees()
    {
        var guess = File.ReadAllText(Checkout.Example("platoon.toml"))
            .Replace("[1.5]", "[0.15]").Replace("[0.1]", "[1.0]").Replace("R = 1 ", "R = 100 ");
        var options = Replayed.OptionsFor(new PlatoonLog(1200).WriteTo(folder)) with { Truth = ["True{i}", "V{i}"] };
        var result = new Fitter(guess, "platoon.toml", options).Run([], []);
        var after = result.Figures.ToDictionary(figure => figure.Name, figure => figure.After);

        Assert.Equal(1, after["sensor_std"] / 1.5, 0.15);
        Assert.Equal(1, after["relative_std"] / 0.1, 0.15);
        Assert.Equal(1, Math.Sqrt(after["R"]), 0.15);
        Assert.Contains("The truth agrees with the figures that the innovations give.", result.Remarks);

        // The example's certificate predicts 0.32 m for the middle car, and a little more for those at the ends.
        Assert.Equal(0.34, result.HeldOut[0].After, 0.07);
        Assert.True(result.HeldOut[0].After < result.HeldOut[0].Before);
    }

    [Fact]
    public void An_error_that_drifts_raises_the_figure_and_makes_the_estimates_honest()
    {
        var (x, v, drift) = (0.0, 5.0, 0.0);
        var log = Log("time,X,T,V", 6000, _ =>
        {
            (x, v, drift) = (x + 0.1 * v, v + 0.03 * normal.Sample(), 0.95 * drift + 0.15 * normal.Sample());
            return [x + drift, x, v];
        });
        var result = FitKalmanLine(new() { Logs = [log], Outputs = ["X"], Truth = ["T", "V"] });
        var nees = result.HeldOut.Single(row => row.Name == "NEES of x1");

        Assert.True(result.Figures.Single(figure => figure.Name == "sensor_std").After > 1);
        Assert.True(nees.Before > 5);
        Assert.InRange(nees.After, 0.6, 1.6);
    }

    [Fact]
    public void An_estimate_that_is_off_by_chance_for_the_whole_log_does_not_overrule_white_sensor_errors()
    {
        // With next to no disturbance the estimate is the mean of all fixes, so the log shows one error of it, and not 1,000.
        var spec = Line.Replace("R = 100", "R = 1e12").Replace("sensor_std = 0.5", "sensor_std = 5") + "\nmethod = \"kalman\"";
        var log = Log("time,X,T", 1000, time => [2 * time + 0.5 * normal.Sample(), 2 * time]);
        var result = new Fitter(spec, "a.toml", new() { Logs = [log], Outputs = ["X"], Truth = ["T"] }).Run([], ["R"]);

        Assert.Equal(0.5, result.Figures.Single(figure => figure.Name == "sensor_std").After, 0.04);
    }

    [Fact]
    public void A_filtered_column_is_recognised_and_its_figure_left_alone()
    {
        var smoothed = 0.0;
        var log = Log("time,X", 1000, time => [smoothed += 0.15 * (3 * Math.Sin(0.3 * time) + 0.5 * normal.Sample() - smoothed)]);
        var result = FitKalmanLine(new() { Logs = [log], Outputs = ["X"] });

        Assert.Equal(FitFinding.Filtered, result.Figures.Single(figure => figure.Name == "sensor_std").Finding);
        Assert.Contains("sensor_std = 0.5\n", result.Text);
    }

    [Fact]
    public void Figures_that_are_worse_on_the_held_out_part_are_not_written()
    {
        // The sensor is as the spec says in every fourth twelfth of the log, and ten times better in the rest.
        var (x, v) = (0.0, 0.0);
        var log = Log("time,X", 1200, time =>
        {
            (x, v) = (x + 0.1 * v, v + 0.0316 * normal.Sample());
            return [x + ((int)(time / 10 + 1e-6) % 4 == 3 ? 0.5 : 0.05) * normal.Sample()];
        });
        var result = FitKalmanLine(new() { Logs = [log], Outputs = ["X"], WarmUp = 0 });

        Assert.Equal((FitOutcome.Refused, null), (result.Outcome, result.Text));
        Assert.Equal(0.05, result.Figures.Single(figure => figure.Name == "sensor_std").After, 0.01);
    }

    [Theory]
    [InlineData("", "is too short to fit")]
    [InlineData("y", "--latency needs design.method = \"kalman\"")]
    public void What_cannot_be_fitted_is_refused(string late, string expected)
    {
        var log = Log("time,X", 20, time => [time]);
        var options = new ReplayOptions { Logs = [log], Outputs = ["X"], LateSensors = late == "" ? [] : [late] };
        Assert.Contains(expected, Assert.Throws<InputException>(() => new Fitter(Line, "a.toml", options).Run([], [])).Message);
    }

    [Fact]
    public void A_column_cannot_be_its_own_truth() => Assert.Contains(
        "column 'X' is both a sample and its truth",
        Assert.Throws<InputException>(() => FitKalmanLine(new() { Logs = ["log.csv"], Outputs = ["X"], Truth = ["X"] })).Message);

    private static FitResult FitKalmanLine(ReplayOptions options) =>
        new Fitter(Line + "\nmethod = \"kalman\"", "a.toml", options).Run([], []);

    private string Log(string header, int rows, Func<double, double[]> valuesAt)
    {
        var times = Enumerable.Range(0, rows).Select(row => row / 10.0);
        var lines = times.Select(time => string.Join(',', valuesAt(time).Prepend(time).Select(Cell)));
        return folder.Write("log.csv", string.Join('\n', lines.Prepend(header)));
    }

    private static string Cell(double value) => double.IsNaN(value) ? "" : Invariant($"{value:0.######}");

    /// <summary>A lag of 0.5 s, a disturbance of 0.3, wheels of 0.05 m/s, and fixes of 0.2 m with 2% of outliers.</summary>
    private string CartLog(int latencyMs)
    {
        const double Substep = 0.001;
        var (positions, speed) = (new List<double> { 0 }, 0.0);
        return Log("time,X,V,U", 1500, time =>
        {
            var demand = Math.Round(4 * Math.Sin(0.4 * time) + 2 * Math.Sin(1.3 * time), 3);
            var fix = positions.Count > latencyMs ? positions[^(latencyMs + 1)] + 0.2 * normal.Sample() : double.NaN;
            double[] row = [fix + (normal.RandomSource.Next(50) == 0 ? 30 : 0), speed + 0.05 * normal.Sample(), demand];
            for (var substep = 0; substep < 100; substep++)
            {
                positions.Add(positions[^1] + Substep * speed);
                speed += Substep * (demand - speed) / 0.5 + 0.3 * Math.Sqrt(Substep) * normal.Sample();
            }

            return row;
        });
    }
}
