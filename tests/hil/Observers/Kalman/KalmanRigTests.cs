using EmbeddedObserver.Codegen;
using EmbeddedObserver.Files.Documents;
using EmbeddedObserver.Hil.Replay;
using EmbeddedObserver.Hil.Runner;
using EmbeddedObserver.Hil.Scenarios;
using EmbeddedObserver.Hil.Signals;
using EmbeddedObserver.Hil.Simulation;
using EmbeddedObserver.Hil.Tests.Replay.Kalman;

namespace EmbeddedObserver.Hil.Tests.Observers.Kalman;

public sealed class KalmanRigTests
{
    private const string Drive =
        "duration = 6\nwarm_up = 1\nplant = { kind = 'vehicles', curve_radius = 300 }\nleader.speed = 22\n";

    private const string Changes = """
        leave = [{ agents = 3, at = 2 }]
        join = [{ agents = 6, at = 3.05 }]
        sensor = [
          { name = "gnss", rate = 7, jitter = 0.04, latency = 0.05, reports_std = true },
          { name = "radar", names_target = false },
        ]

        """;

    private const string LinkFaults = """
        fault = [
          { kind = "loss", probability = 0.1 },
          { kind = "partition", agents = [1, 2], from = 1, to = 1.5 },
          { kind = "kill", agents = [4], from = 4, to = 4.5 },
          { kind = "corrupt-serial", probability = 0.1 },

        """;

    private static readonly KalmanBench Controlled = new("""
        name = "controlled"
        [agent]
        states = ["position", "speed", "acceleration"]
        inputs = ["demand"]
        dynamics = ["speed", "acceleration", "2 * (demand - acceleration)"]
        process_std = [0, 0, 1]
        [[sensor]]
        name = "gnss"
        measures = ["position"]
        std = 1.5
        [[sensor]]
        name = "radar"
        measures = ["other.position - position"]
        std = 0.1
        [network]
        agents = 3
        topology = "line"
        delay_steps = 0
        [design]
        sample_time = 0.1
        [controller]
        Q1 = 1
        Q2 = 5
        R = 1
        spacing = [-10, 0, 0]
        """);

    public static TheoryData<string> Examples { get; } = ["winding-road", "drone-swarm", "warehouse-rounds", "cut-in"];

    [Theory]
    [MemberData(nameof(Examples))]
    public void An_example_passes_and_beats_each_agent_alone(string name)
    {
        var text = File.ReadAllText(Checkout.Example($"scenarios/{name}.toml"));
        var bench = KalmanBench.Of(Path.GetFileName(Section.Parse(text, name).Required("design").AsText()));
        var scenario = bench.Read(text);
        if (bench != KalmanBench.Planar)
        {
            // Each further design takes seconds to compile.
            Require.LongTests();
        }

        var result = bench.Run(scenario);

        RigBench.AssertPassed(result);
        Assert.NotEmpty(result.Record.Verdicts);
        Assert.True(result.Record.Errors[0].Gap(0).Rms < 0.9 * result.Record.Errors[1].Gap(0).Rms);
    }

    [Fact]
    public void Fifty_clocks_on_a_grid_with_one_reference_settle_within_three_times_the_centralized_error()
    {
        Require.LongTests();
        var clocks = new KalmanBench("""
            name = "clocks"
            [agent]
            states = ["offset", "skew"]
            A = [[0, 1], [0, 0]]
            process_std = [1e-9, 1e-10]
            x0 = [0, 0]
            x0_std = [1e-3, 1e-5]
            [[sensor]]
            name = "gnss"
            measures = "offset"
            std = 30e-9
            agents = 1
            [[sensor]]
            name = "link"
            measures = "offset - other.offset"
            std = 100e-9
            [network]
            agents = 50
            topology = "grid"
            reach = 2
            delay_steps = 1
            [design]
            sample_time = 1
            """);

        var result = clocks.Run(
            "duration = 6000\nwarm_up = 3000\nexpect = [{ kind = 'error', state = 'offset', rms_over_centralized = 3 }]");

        Assert.True(Assert.Single(result.Record.Verdicts).Passed);
    }

    [Fact]
    public void Without_messages_the_ratio_to_the_centralized_filter_fails_and_with_noisier_sensors_the_nees_does()
    {
        const string Bounds = "duration = 20\nwarm_up = 5\nplant.kind = 'vehicles'\nleader.speed = 22\n" +
            "expect = [{ kind = 'error', state = ['x', 'y'], rms_over_centralized = 1.1, nees = 1.5 }]\n";
        IEnumerable<bool> Passes(string more) =>
            KalmanBench.Planar.Run(Bounds + more).Record.Verdicts.Select(verdict => verdict.Passed);

        Assert.Equal([false, true], Passes("fault = [{ kind = 'loss', probability = 1 }]"));
        Assert.False(Passes("sensor = [{ name = 'gnss', std = 4 }]").Last());
    }

    [Fact]
    public void With_the_whole_fleet_in_reach_and_no_delay_a_node_is_the_centralized_filter_in_a_closed_loop()
    {
        var record = Controlled.Run("duration = 60\nwarm_up = 10\nplant.kind = 'vehicles'\nleader.kind = 'wave'").Record;
        var spacing = record.Spacing.Select(loop => ErrorSummary.Of(loop.Errors).Rms).ToList();

        Assert.Equal(1, record.Errors[0].State(0).Rms / record.Errors[2].State(0).Rms, 0.001);
        Assert.Equal(["distributed", "true states"], record.Spacing.Select(loop => loop.Name));
        Assert.InRange(spacing[1], 0, spacing[0]);
        Assert.InRange(record.Spacing[0].SmallestGap, 4, 5.5);
    }

    [Fact]
    public void Samples_that_are_too_late_are_reported_with_the_key_to_raise()
    {
        var facts = KalmanBench.Planar.Run(Drive + "sensor = [{ name = 'gnss', latency = 2 }]").Record.Facts;

        Assert.Contains(("sensor gnss", "120 samples, 120 too late (raise runtime.history)"), facts);
    }

    [Fact]
    public void Replay_of_the_sample_table_gives_the_rigs_estimates_bit_for_bit()
    {
        using var folder = new TempFolder();
        var scenario = KalmanBench.Planar.Read(Drive + Changes);
        using (Stream samples = File.Create(folder.PathOf("samples.csv")), estimates = File.Create(folder.PathOf("rig.csv")))
        {
            var traces = new CsvTraces(scenario, samples, estimates);
            KalmanBench.Planar.Run(scenario, watcher: traces.Add);
            traces.Complete();
        }

        var replayed = KalmanReplayed.Of(
            File.ReadAllText(Checkout.Example("trucks-planar.toml")),
            new ReplayOptions { Logs = [folder.PathOf("samples.csv")] });

        static IEnumerable<string> States(string csv) => csv.Split('\n').Select(row => string.Join(',', row.Split(',').Take(7)));
        Assert.Equal(States(File.ReadAllText(folder.PathOf("rig.csv"))), States(replayed.Own.Csv));
        Assert.Equal(4 * 120 + 40 + 59, replayed.Own.Rows().Count);
    }

    [Theory]
    [InlineData(Changes + LinkFaults + "{ kind = 'broker-restart', from = 5, to = 5.5 }]")]
    [InlineData(Changes + LinkFaults + "{ kind = 'delay', jitter = 0.3 }, { kind = 'reorder', probability = 0.2 }]")]
    public void Nodes_give_the_results_of_the_fleet_in_memory_bit_for_bit(string more)
    {
        var scenario = KalmanBench.Planar.Read(Drive + more);

        AssertSame(KalmanBench.Planar.Compiled, scenario, scenario.On(DeviceKind.Node));
    }

    [Fact]
    public void They_do_in_a_closed_loop_without_delay_too()
    {
        var scenario = Controlled.Read(
            "duration = 8\nwarm_up = 4\nplant.kind = 'vehicles'\n" +
            "fault = [{ kind = 'loss', probability = 0.2 }, { kind = 'reference-loss', probability = 0.2 }]");

        AssertSame(Controlled.Compiled, scenario, scenario.On(DeviceKind.Node));
    }

    [Fact]
    public void Firmware_in_qemu_gives_those_of_the_fleet_in_single_precision()
    {
        Require.LongTests();
        Assert.All(["make", "arm-none-eabi-gcc", "qemu-system-arm"], program => Require.Program(program));
        var scenario = Controlled.Read(
            "duration = 6\nwarm_up = 3\nplant.kind = 'vehicles'\nfault = [{ kind = 'loss', probability = 0.2 }]\n" +
            "device = [{ kind = 'qemu', agents = 2 }]");

        AssertSame(CompiledDesign.Compile(Controlled.Design, Precision.Binary32), scenario.On(DeviceKind.Memory), scenario);
    }

    private static void AssertSame(CompiledDesign code, Scenario inMemory, Scenario onDevices)
    {
        (List<double> Numbers, RigResult Result) Run(Scenario scenario)
        {
            var numbers = new List<double>();
            void Note(long step, World world, IFleetUnderTest fleet) =>
                numbers.AddRange([.. fleet.Estimates.Values, .. fleet.Covariances!.Values, .. fleet.EstimateBy(2, 1)]);
            var result = Rig.Run(scenario, code, new RigOptions(), Note, TestContext.Current.CancellationToken);
            RigBench.AssertPassed(result);
            return (numbers, result);
        }

        var (expected, actual) = (Run(inMemory), Run(onDevices));
        Assert.Contains(expected.Numbers, double.IsFinite);
        Assert.Equal(expected.Numbers, actual.Numbers);
        Assert.Equal(expected.Result.Record.Links, actual.Result.Record.Links);
    }
}
