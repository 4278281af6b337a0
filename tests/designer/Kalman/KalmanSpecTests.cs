using System.Text;
using EmbeddedObserver.Designer.Formulas;
using EmbeddedObserver.Designer.Kalman;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Files.Documents;
using static EmbeddedObserver.Designer.Tests.Kalman.KalmanSpecs;

namespace EmbeddedObserver.Designer.Tests.Kalman;

public class KalmanSpecTests
{
    private static readonly string[] Open = ["\"line\" => \"open\"", "reach = \"all\" => capacity = 4"];

    [Fact]
    public void The_trucks_are_read_with_their_parameters_sensors_and_timing()
    {
        var spec = Read(Trucks);
        var model = new LinearModel(spec, spec.Parameters.Of(2));
        var gap = new FormulaEvaluator(spec.Sensors[2].Formulas)
            .Evaluate(
                new FormulaArguments { State = [0, 20, 0], OtherState = [30, 21, 0], OtherParameters = spec.Parameters.Of(1) });

        Assert.Equal([0, 1, 0, 0, 0, 1, 0, 0, -2], model.A.ToRowMajorArray());
        Assert.Equal(Math.Exp(-0.02), model.F[2, 2], 1e-15);
        Assert.Equal([18, 1], gap);
        Assert.Equal((10, 3, 40, 5.0), (spec.MessagePeriodSteps, spec.DelaySteps, spec.HistorySteps, spec.GateSigma));
        Assert.Equal([2, 1, double.PositiveInfinity], spec.MaxStd);
        Assert.Equal([3, 1, 2, 4, 5], spec.Window(3));
        Assert.Empty(spec.Warnings);
    }

    [Fact]
    public void Weights_become_sensors_with_the_same_noise()
    {
        var spec = Read(Platoon, "sensor_std = 1.5 => Q1 = 40", "R = 1 => R = 4");

        Assert.Equal(["y", "z"], spec.Sensors.Select(sensor => sensor.Name));
        Assert.Equal(0.5, spec.Sensors[0].Outputs[0].Std, 1e-15);
        Assert.Equal("position - other.position", spec.Sensors[1].Outputs[0].Text);
        Assert.Equal(1, spec.Dynamics.ProcessNoise[2, 2]);
    }

    [Fact]
    public void A_sensor_may_measure_an_output_of_C_and_D_by_its_name()
    {
        var spec = Read(
            Platoon, "C = [1, 0, 0] => C = [1, 2, 0]\nD = 0.5\noutputs = [\"v\"]", "sensor_std = 1.5\nrelative_std = 0.1 => ",
            "[network] => [[sensor]]\nname = \"meter\"\nmeasures = \"v\"\nstd = 1\n[network]");

        var meter = new FormulaEvaluator(spec.Sensors.Single().Formulas);
        Assert.Equal([23], meter.Evaluate(new FormulaArguments { State = [1, 10, 100], Input = [4] }));
    }

    [Fact]
    public void The_difference_of_an_output_with_feedthrough_is_refused_with_the_formula_to_write()
    {
        var failure = Assert.Throws<InputException>(() => Read(
            Platoon, "C = [1, 0, 0] => C = [1, 2, 0]\nD = 0.5\noutputs = [\"v\"]",
            "[network] => [[sensor]]\nname = \"meter\"\nmeasures = \"v - other.v\"\nstd = 1\n[network]"));
        Assert.Contains("is position - other.position + 2 * (speed - other.speed)", failure.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("", "; 1; 2; 3; 4")]
    [InlineData("agents = [1, 4]", "2; ; ; 3; ")]
    [InlineData("agents = \"2-3, 5\"\nsees = \"neighbours\"", "; 1 3; 2 4; ; 4")]
    [InlineData("sees = \"behind\"", "2; 3; 4; 5; ")]
    [InlineData("sees = [[1, 5], [1, 3]]", "3 5; ; ; ; ")]
    public void A_relative_sensor_sees_each_link_once_unless_told_otherwise(string keys, string seen)
    {
        var spec = Read(Trucks, $"rate = 20 => {keys}");
        Assert.Equal(
            seen, string.Join("; ", Enumerable.Range(1, 5).Select(at => string.Join(' ', spec.AgentsSeen(spec.Sensors[2], at)))));
    }

    [Theory]
    [InlineData(10, "line", 10)]
    [InlineData(1000, "line", 5)]
    [InlineData(900, "grid", 5)]
    public void By_default_a_small_fleet_is_tracked_whole_and_a_large_one_nearby(int agents, string topology, int window) =>
        Assert.Equal(window, Read(Platoon, $"agents = 5 => agents = {agents}", $"line => {topology}").LargestWindow());

    [Theory]
    [InlineData("/ lag => / lagg", "spec.toml:5: agent.dynamics, column 65: unknown name lagg; did you mean lag?")]
    [InlineData(
        "[\"speed\", \"acc => [\n  \"other.speed\", \"acc", "spec.toml:6: agent.dynamics, column 4: other.speed can stand only")]
    [InlineData("other.speed - => other.demand -", "28: sensor.measures, column 58: other.demand needs the other agent's input")]
    [InlineData("0.4, 0.5 => 0.4, 0", "divides by zero or has no finite value with the parameters of agent 2")]
    [InlineData("0.4, 0.5 => 0.4", "12: parameters.lag has 4 values, but needs one, or one for each of the 5 agents")]
    [InlineData("length = => speed =", "\"speed\" names two of the states, inputs and parameters")]
    [InlineData("std = 1.5 => std = 0", "17: sensor.std must be greater than 0")]
    [InlineData("\"wheels\" => \"GNSS\"", "22: sensor.name \"GNSS\" is taken")]
    [InlineData("\"wheels\" => \"input\"", "samples carry the agent's inputs under that name")]
    [InlineData("latency => latancy", "19: unknown key sensor.latancy; did you mean latency?")]
    [InlineData("3, 4, 5] => 3, 4, 6]", "20: sensor.agents has 6, but takes numbers from 1 to 5")]
    [InlineData("angles = [] => angles = [\"sped\"]", "has \"sped\", which is no state; did you mean speed?")]
    [InlineData("period = 0.1 => period = 0.015", "must be a whole number of steps of 0.01 s")]
    [InlineData("history = 0.4 => history = 400", "is 40000 steps, beyond the limit of 1000 steps")]
    [InlineData("/ lag => * -1e9", "design.sample_time is so long that the model overflows")]
    [InlineData("rate = 50 => rate = 1e6", "beyond the limit of 100")]
    [InlineData("[network] => [landmarks]\n3 = { position = 0 }\n[network]", "needs a number above the agents'")]
    [InlineData(
        "[network] => [landmarks]\n9 = { position = 0 }\n[network]", "lacks length, speed, which the sensor \"radar\" needs")]
    [InlineData("[runtime] => method = \"tuned\"\n[runtime]", "5: agent.dynamics needs design.method = \"kalman\"")]
    [InlineData("[runtime] => require_switching = true\n[runtime]", "is for fixed gains")]
    public void A_mistake_is_refused_with_its_place_and_cause(string edit, string message)
    {
        var failure = Assert.Throws<InputException>(() => ObserverDesign.Parse(Edited(Trucks, edit), "spec.toml"));
        Assert.Contains(message, failure.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void More_samples_than_a_node_has_room_for_are_refused()
    {
        // 5 trucks × 1,001 steps × 102 samples a step × 2 values.
        var failure =
            Assert.Throws<InputException>(() => Read(Trucks, "rate = 50 => rate = 1e4", "history = 0.4 => history = 10"));
        Assert.Contains("runtime.history makes a node keep 1021020 sample values", failure.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("line", "reach = \"all\"", "reach = 20 is the most that fits")]
    [InlineData("complete", "", "use topology = \"open\"")]
    public void A_window_beyond_the_limit_is_refused_with_what_would_fit(string topology, string reach, string advice)
    {
        var failure = Assert.Throws<InputException>(() =>
            Read(Platoon, $"agents = 5 => agents = 100000\n{reach}", $"line => {topology}"));
        Assert.Contains(advice, failure.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("C = => discrete = true\nC =", true)]
    [InlineData("C = => discrete = false\nangles = []\nD = 0\nC =", false)]
    [InlineData("C = => D = 1\nC =", true)]
    [InlineData("delay_steps => reach = 1\ndelay_steps", true)]
    [InlineData("C = => x0 = [[0], [0], [0]]\nC =", false)]
    public void A_key_that_fixed_gains_cannot_honour_makes_kalman_the_default(string edit, bool isKalman) =>
        Assert.Equal(
            isKalman, MethodChoice.IsKalman(Section.Parse(Edited(Platoon, "method = \"kalman\" => ", edit), "spec.toml")));

    [Theory]
    [InlineData(Trucks, "history = 0.4 => gate_sigma = inf")]
    [InlineData(Trucks, "rate = 20 => sees = [[2, 1], [1, 5]]")]
    [InlineData(Platoon, "sensor_std = 1.5 => Q1 = 7")]
    [InlineData(Platoon, "relative_sensing = true => ")]
    [InlineData(Robots, "std = [0.7 => sees = \"landmarks\"\nstd = [0.7")]
    [InlineData(Robots, "\"complete\" => \"open\"")]
    public void A_stored_spec_reads_back_to_the_same_model(string text, string edit)
    {
        static string Json(KalmanSpec spec) => Encoding.UTF8.GetString(KalmanSpecWriter.Write(spec).ToUtf8().Span);
        var spec = Read(text, edit);
        var stored = KalmanSpecReader.Parse(Json(spec));

        Assert.Equal(Json(spec), Json(stored));
        Assert.Equal(spec.Dynamics.Formulas, stored.Dynamics.Formulas);
        Assert.Equal(spec.Sensors.SelectMany(sensor => sensor.Outputs), stored.Sensors.SelectMany(sensor => sensor.Outputs));
        Assert.Equal((spec.GateSigma, spec.HistorySteps), (stored.GateSigma, stored.HistorySteps));
    }

    [Fact]
    public void An_open_fleets_fingerprint_leaves_out_what_a_newcomer_brings()
    {
        static uint Of(params string[] edits) => new KalmanDesign(Read(Trucks, edits)).Fingerprint;
        string[] newcomer = ["agents = 5 => agents = 9", "[0.4, 0.5, 0.6, 0.7, 0.8] => 0.9", "4, 5] => 9]", "[0, 25 => [90, 20"];

        Assert.Equal(Of(Open), Of([.. Open, .. newcomer]));
        Assert.NotEqual(Of(Open), Of([.. Open, "std = 1.5 => std = 2"]));
        Assert.NotEqual(Of(Open), Of([.. Open, "- other.length => - length"]));
        Assert.NotEqual(Of(), Of("0.7, 0.8 => 0.7, 0.9"));
        Assert.Equal(Of(), Of("max_std = [2, 1, inf] => gate_sigma = 3"));
    }

    [Theory]
    [InlineData(Trucks, "history = 0.4 => history = 0.2", "neighbours' samples of \"gnss\" can come too late. Raise it to 0.27")]
    [InlineData(Trucks, "std = 0.1\nrate = 50 => std = 0.001\nrate = 30", "is long for \"wheels\", whose samples fall between")]
    [InlineData(Trucks, "[0, 0, 2] => 0", "has no process noise")]
    [InlineData(Robots, "angles = [\"bearing\"] => ", "add angles = [\"bearing\"]")]
    [InlineData(Platoon, "relative_sensing = true => ", "the predictions assume no relative sensors")]
    public void What_was_probably_not_meant_draws_a_warning(string text, string edit, string warning) =>
        Assert.Contains(warning, Assert.Single(Read(text, edit).Warnings), StringComparison.Ordinal);

    /// <summary>EOBS_FUZZ sets the number of specs, for a long run.</summary>
    [Fact]
    public void A_damaged_spec_is_refused_or_else_stored_and_read_back()
    {
        string[] texts = [Trucks, Platoon, Robots, Edited(Trucks, Open)];
        string[] values =
        [
            "0", "-1", "1", "2", "0.5", "1e-30", "1e30", "inf", "nan", "true", "[]", "[[]]", "[0]", "[[1, 2]]", "[1, 2, 3]", "{}",
            "{ x = 1 }", "\"\"", "\"all\"", "\"open\"", "\"2-3\"", "\"x\"", "[\"speed\"]", "[\"ahead\", \"landmarks\"]",
            "\"eye(3)\"",
        ];
        string[] keys = [.. SpecKeys.Tables.SelectMany(table => table.Keys), .. SpecKeys.Sensor];
        var (random, accepted) = (new Random(3), 0);
        var trials = int.TryParse(Environment.GetEnvironmentVariable("EOBS_FUZZ"), out var asked) ? asked : 400;
        for (var trial = 0; trial < trials; trial++)
        {
            var lines = texts[trial % texts.Length].Split('\n').ToList();
            var (at, value) = (random.Next(lines.Count), values[random.Next(values.Length)]);
            lines[at] = random.Next(4) switch
            {
                0 => "",
                1 => $"{lines[at]}\n{keys[random.Next(keys.Length)]} = {value}",
                _ => $"{lines[at].Split(" = ")[0]} = {value}",
            };

            KalmanSpec? spec = null;
            var failure = Record.Exception(() => spec = KalmanSpecReader.Parse(string.Join('\n', lines)));
            if (spec is not null)
            {
                accepted++;
                var stored = Encoding.UTF8.GetString(KalmanSpecWriter.Write(spec).ToUtf8().Span);
                failure = Record.Exception(
                    () => Assert.Equal(KalmanFingerprint.Of(spec), KalmanFingerprint.Of(KalmanSpecReader.Parse(stored))));
            }

            Assert.True(
                failure is null || (spec is null && failure is InputException), $"{lines[at]} in line {at + 1}\n{failure}");
        }

        Assert.InRange(accepted, trials / 20, trials / 2);
    }

    [Fact]
    public void A_compass_wraps_without_being_listed()
    {
        var spec = Read(
            Robots, "[landmarks] => [[sensor]]\nname = \"c\"\nmeasures = [\"heading\", \"sin(heading)\"]\nstd = 1\n[landmarks]");
        Assert.Equal([true, false], spec.Sensors[1].Outputs.Select(output => output.IsAngle));
    }
}
