using EmbeddedObserver.Designer.Kalman;
using EmbeddedObserver.Designer.Kalman.Predictions;
using EmbeddedObserver.Designer.Specs;
using static EmbeddedObserver.Designer.Tests.Kalman.KalmanSpecs;

namespace EmbeddedObserver.Designer.Tests.Kalman;

/// <summary>Reference figures are from NumPy prototypes, or from the fixed-gain design's own equations.</summary>
public class PredictionTests
{
    private const string OneState = """
        [agent]
        dynamics = ["0"]
        process_std = 2
        [[sensor]]
        name = "meter"
        measures = ["x1"]
        std = 3
        [network]
        agents = 1
        [design]
        sample_time = 1
        """;

    [Fact]
    public void The_trucks_have_the_reference_errors()
    {
        var prediction = Predictor.Of(Read(Trucks));

        Assert.Equal((0.0458, 0.0177), PositionAndGap(prediction.Nodes!, digits: 4));
        Assert.Equal((0.0456, 0.0174), PositionAndGap(prediction.Centralized!, digits: 4));
        Assert.Equal((0.098, 0.138), PositionAndGap(prediction.Alone!, digits: 3));
        Assert.Contains("\"gnss\" is late", prediction.NoFixedGains, StringComparison.Ordinal);
        Assert.Empty(prediction.Unseen);
    }

    [Theory]
    [InlineData(5, 0, 1.162, 1.182, 1.062, 1.000)]
    [InlineData(5, 1, 1.337, 1.240, 1.122, 1.060)]
    [InlineData(20, 1, 1.451, 1.358, 1.212, 1.122)]
    public void The_platoon_has_the_reference_cost_at_each_reach(
        int cars, int delay, double tuned, double one, double two, double four)
    {
        var spec = Read(Platoon, $"agents = 5 => agents = {cars}\nreach = 1", $"steps = 1 => steps = {delay}");
        var prediction = Predictor.Of(spec);
        double Ratio(FleetErrors errors) => Math.Round(errors.Cost / prediction.Centralized!.Cost, 3);

        Assert.Equal(
            [tuned, one, two], [Ratio(prediction.FixedGains!), Ratio(prediction.Nodes!), Ratio(prediction.Windows[1].Errors)]);
        Assert.Equal(four, Ratio(NodesOf(spec with { Reach = 4 })));
        Assert.Equal(0.071, prediction.Nodes!.Std[3], 3);
        Assert.Equal(10.329657 * cars / 5, prediction.Alone!.Cost, 1e-5);
    }

    [Theory]
    [InlineData("rate = 20 => rate = 15", "reach = \"all\" => reach = 1")]
    [InlineData("[1, 3] => 4", "rate = 50 => rate = 25\nlatency = 0.07")]
    [InlineData("history = 0.4 => history = 0.3", "[1, 3] => [1, 2]")]
    [InlineData("latency = 0.15 => ", "rate = 20 => rate = 10\nsees = \"neighbours\"")]
    public void A_nodes_errors_are_those_of_a_dense_filter_run_until_it_settles(string first, string second)
    {
        var spec = Read(
            Trucks, "agents = 5 => agents = 4", ", 0.8] => ]", "time = 0.01 => time = 0.05", "std = 1.5 => std = 0.05",
            "[1, 2, 3, 4, 5] => [1, 3]", first, second);

        var expected = new DenseFilter(spec, node: 2, steps: 420).Deviations(firstStep: 400, count: 4);
        Assert.Equal(expected, NodesOf(spec).Of(2)!.Take(3), (a, b) => Math.Abs(a / b - 1) < 1e-5);
    }

    /// <summary>An error that is predicted to have no bound must still be growing. EOBS_FUZZ sets the number of fleets.</summary>
    [Fact]
    public void Random_fleets_with_seen_and_unseen_states_agree_with_the_dense_filter()
    {
        var random = new Random(4);
        string Pick(params string[] choices) => choices[random.Next(choices.Length)];
        string Sensor(string name, string measures) => $"[[sensor]]\nname = \"{name}\"\nmeasures = \"{measures}\"\nstd = 0.5\n"
            + $"rate = {Pick("1", "0.5", "1.5")}\nlatency = {Pick("0", "0.4", "2")}\nagents = {Pick("1", "[2, 3]", "\"all\"")}\n";
        var trials = int.TryParse(Environment.GetEnvironmentVariable("EOBS_FUZZ"), out var asked) ? asked : 6;
        for (var trial = 0; trial < trials; trial++)
        {
            var dynamics =
                Pick("\"b\", \"0\"", "\"b\", \"-p * b\"", "\"b\", \"-p * a\"", "\"0\", \"0\"", "\"b - a\", \"p * (a - b)\"");
            var text = $"[agent]\nstates = [\"a\", \"b\"]\ndynamics = [{dynamics}]\nprocess_std = [0.5, 1]\n"
                + $"[parameters]\np = {Pick("1", "[0.5, 1, 2]")}\n"
                + Sensor("own", Pick("a", "b", "a + b", "a - b"))
                + Sensor("link", Pick("other.a - a", "other.b - b", "other.p * other.a + b"))
                + $"[network]\nagents = 3\ntopology = \"line\"\nreach = {Pick("1", "2")}\nmessage_period = {Pick("1", "2")}\n"
                + "[design]\nsample_time = 1\n";
            var spec = Read(text);
            var dense = new DenseFilter(spec, node: 1, steps: 610);
            var (early, late) = (dense.Deviations(firstStep: 300, count: 2), dense.Deviations(firstStep: 600, count: 2));

            foreach (var (state, std) in NodesOf(spec).Of(1)!.Take(2).Index())
            {
                var agrees = double.IsFinite(std) ? Math.Abs(late[state] / std - 1) < 1e-4 : late[state] > 1.01 * early[state];
                Assert.True(agrees, $"{std} against {early[state]}, then {late[state]}, for state {state} of\n{text}");
            }
        }
    }

    [Fact]
    public void A_constant_bias_is_learnt_exactly_and_a_change_of_units_only_scales_an_error()
    {
        const string Biased = "std = 3\n[[sensor]]\nname = \"second\"\nmeasures = \"x1 + 3e8 * x2\"\nstd = 3";
        FleetErrors Errors(string noise, string sensors) =>
            NodesOf(
                Read(OneState, "[\"0\"] => [0, 0]", $"process_std = 2 => process_std = [2, {noise}]", $"std = 3 => {sensors}"));

        // Two sensors of variance 9 are one of 4.5.
        Assert.Equal([(Math.Sqrt(16 + 4 * 4 * 4.5) - 4) / 2, 0], Errors("0", Biased).Std.Select(std => std * std), Near);
        var (seconds, metres) = (Errors("1e-9", Biased).Std, Errors("0.3", Edited(Biased, "3e8 => 1")).Std);
        Assert.Equal(metres, [seconds[0], 3e8 * seconds[1]], Near);

        static bool Near(double a, double b) => Math.Abs(a - b) < 1e-8;
    }

    [Theory]
    [InlineData(1)]
    [InlineData(7)]
    [InlineData(1000)]
    public void A_random_walk_that_is_measured_every_few_steps_has_the_closed_form_error(int steps)
    {
        // After a sample P = (√(q² + 4qr) − q)/2, where q is the noise between samples; then it grows by 4 a step.
        var q = 4.0 * steps;
        var mean = (Math.Sqrt(q * q + 4 * q * 9) - q) / 2 + 4 * (steps - 1) / 2.0;

        var errors = NodesOf(Read(OneState, FormattableString.Invariant($"std = 3 => std = 3\nrate = {1.0 / steps}")));
        Assert.Equal(mean, errors.Cost, steps > 200 ? 0.01 * mean : 1e-9);
    }

    [Fact]
    public void A_growing_state_without_noise_keeps_the_error_that_its_sensor_leaves()
    {
        // For x[k+1] = 2x[k], P = 4Pr/(4P + r) gives P = 3r/4.
        var spec = Read(OneState, "[\"0\"] => [\"2 * x1\"]\ndiscrete = true", "process_std = 2 => process_std = 0");
        Assert.Equal(6.75, NodesOf(spec).Cost, 1e-6);
    }

    [Fact]
    public void A_large_uniform_fleet_is_solved_by_modes_to_the_cost_of_the_fixed_gain_design()
    {
        var text = Edited(Platoon, "agents = 5 => agents = 1000");
        var fleet = new LinearFleet(Read(text));
        var spectrum = EmbeddedObserver.Designer.Graphs.LaplacianSpectrum.Of(fleet.Spec.Graph);
        var model = new EmbeddedObserver.Designer.FixedGain.SampledModel(SpecReader.Parse(Edited(text, "kalman => tuned")));

        var expected = spectrum.Modes.Sum(mode => mode.Weight * model.CentralizedCost(mode.Lambda));
        Assert.Equal(
            expected, UniformFleet.Centralized(fleet, Timetable.Of(fleet.Spec.Centralized())!, spectrum)!.Cost, 1e-5 * expected);
        Assert.Equal([1, 1, 996, 1, 1], NodesOf(fleet.Spec).Agents.Select(group => group.Members.Count()));
    }

    [Fact]
    public void Beyond_its_budget_a_fleet_of_unlike_agents_is_estimated_from_a_sample()
    {
        var lags =
            string.Join(", ", Enumerable.Range(0, 100).Select(agent => FormattableString.Invariant($"{0.3 + 0.005 * agent}")));
        var spec = Read(Trucks, $"0.4, 0.5, 0.6, 0.7, 0.8 => {lags}", "agents = [1, 2, 3, 4, 5] => ",
            "agents = 5 => agents = 100", "\"all\" => 0");

        var (whole, sampled) = (NodesOf(spec), NodesOf(spec, budget: 3e6));
        Assert.Equal((false, true), (whole.IsEstimate, sampled.IsEstimate));
        Assert.InRange(sampled.Agents.Count, 5, 50);
        Assert.Equal(whole.Cost, sampled.Cost, 0.01 * whole.Cost);
    }

    [Fact]
    public void With_one_position_sensor_in_a_line_only_windows_that_hold_it_bound_the_position()
    {
        var spec = Read(
            Platoon, "sensor_std = 1.5 => ", "agents = 5 => agents = 12\nreach = 1",
            "[network] => [[sensor]]\nname = \"gnss\"\nmeasures = \"position\"\nstd = 1.5\nagents = 1\n[network]");
        var prediction = Predictor.Of(spec);

        Assert.Equal([1, 2], Enumerable.Range(1, 12).Where(agent => double.IsFinite(prediction.Nodes!.Of(agent)![0])));
        Assert.InRange(prediction.Nodes!.Of(7)![3], 0.07, 0.075);
        Assert.Equal(0.49, prediction.Centralized!.Std[0], 0.03);
        Assert.Empty(prediction.Unseen);
    }

    [Theory]
    [InlineData(
        Platoon, "sensor_std = 1.5 => ", "position: sensors see only its differences; speed: sensors see it only in a comb")]
    [InlineData(Platoon, "C = [1, 0, 0] => C = [0, 1, 0]", "position: no sensor measures it")]
    [InlineData(Robots, "[landmarks]\n6 = { x = 0.588, y = -4.283 }\n7 = { x = 2, y = 1 } => ",
        "x: sensors see only; y: sensors see only")]
    [InlineData(
        Trucks, "agents = [1, 2, 3, 4, 5] => agents = 1 && rate = 20 => agents = \"2-3\"", "position: on agents 4-5, no sensor")]
    public void A_state_that_no_sensor_can_see_is_named(string text, string edits, string expected)
    {
        var unseen = Predictor.Of(Read(text, edits.Split(" && "))).Unseen.Select(state => $"{state.State}: {state.Cause}");
        Assert.Equal(expected.Split("; "), unseen, (start, found) => found.StartsWith(start, StringComparison.Ordinal));
    }

    /// <summary>The expected value is from SciPy's solve_discrete_are on the 100 states.</summary>
    [Fact]
    public void Fifty_clocks_with_one_reference_are_predicted_in_nanoseconds()
    {
        var spec = Read(
            OneState, "dynamics = [\"0\"] => A = [[0, 1], [0, 0]]", "process_std = 2 => process_std = [1e-9, 1e-10]",
            "std = 3 => std = 30e-9\nagents = 1\n[[sensor]]\nname = \"link\"\nmeasures = \"x1 - other.x1\"\nstd = 100e-9",
            "agents = 1\n[design] => agents = 50\ntopology = \"grid\"\n[design]");
        Assert.Equal(21.808580e-9, NodesOf(spec.Centralized()).Std[0], 1e-14);
    }

    [Fact]
    public void A_nonlinear_model_says_which_formula_keeps_it_from_being_predicted()
    {
        var design = new KalmanDesign(Read(Robots));

        Assert.StartsWith("\"speed * cos(heading)\" is not linear", design.Prediction.NotPredicted, StringComparison.Ordinal);
        Assert.Equal(double.NaN, design.Cost);
    }

    private static FleetErrors NodesOf(KalmanSpec spec, double budget = 1e10) =>
        FleetVariances.Of(new LinearFleet(spec), new Arrangement(spec.Window, Timetable.Of(spec)!), budget)!.Errors();

    private static (double, double) PositionAndGap(FleetErrors errors, int digits) =>
        (Math.Round(errors.Std[0], digits), Math.Round(errors.Std[3], digits));
}
