using System.Text;
using EmbeddedObserver.Codegen;
using EmbeddedObserver.Designer;
using static System.FormattableString;

namespace EmbeddedObserver.Cli.Tests.Commands.Code;

public class KalmanFmuTests
{
    private const int Steps = 60;

    private const string Cars = """
        name = "cars"
        [agent]
        states = ["position", "speed"]
        inputs = ["demand"]
        dynamics = ["speed", "demand"]
        process_std = [0, 0.3]
        x0 = [[0, 20], [-30, 20], [-60, 20]]
        x0_std = [3, 1]
        [[sensor]]
        name = "gnss"
        measures = ["position"]
        std = 1.5
        rate = 5
        latency = 0.15
        [[sensor]]
        name = "radar"
        measures = ["other.position - position"]
        outputs = ["gap"]
        std = 0.1
        sees = "ahead"
        [network]
        agents = 3
        topology = "open"
        capacity = 2
        message_period = 0.2
        delay_steps = 1
        [design]
        sample_time = 0.1
        """;

    [Fact]
    public void An_open_fleet_with_late_samples_a_newcomer_and_a_leaver_gives_the_bits_of_replay()
    {
        using var bench = new FmuBench(Cars);
        var (table, plan) = Drive();
        var replayed = bench.Replay(bench.Folder.Write("samples.csv", table));
        var columns = new Dictionary<string, string>
        {
            ["position"] = "estimate.position",
            ["speed"] = "estimate.speed",
            ["position_std"] = "estimate_std.position",
        };

        var outputs = bench.Import(plan, [null]);

        FmuBench.AssertSame(replayed, outputs, plan, columns);
        Assert.Equal((0.0, 1.0), (outputs[5]["agent3.valid"], outputs[^1]["agent3.valid"]));
        Assert.Contains(3.0, new[] { outputs[^1]["agent2.tracked[1].agent"], outputs[^1]["agent2.tracked[2].agent"] });
        if (Sweep.IsLong)
        {
            var wired = bench.Import(plan with { Senders = [[2, 3], [1, 3], [1, 2]] }, 1, 2, 3);
            FmuBench.AssertSame(replayed, wired, plan, columns);
        }
    }

    [Theory]
    [InlineData(null)]
    [InlineData(2)]
    public void The_description_of_the_trucks_is_valid(int? agent)
    {
        var code = GeneratedCode.For(Design.Load(Checkout.Example("trucks.toml")), Target.Fmu, agent: agent);

        var variables = FmuBench.Validate(code.Files["modelDescription.xml"]).Descendants("ScalarVariable");

        var rate =
            variables.First(variable => variable.Attribute("name")!.Value.EndsWith("radar.gap_rate", StringComparison.Ordinal));
        Assert.Equal("m/s", (string?)rate.Element("Real")!.Attribute("unit"));
    }

    /// <summary>Simulated samples as a table and as an FMU's inputs. Car 3 joins at 1.1 s, and car 1 leaves at 4 s.</summary>
    private static (string Table, FmuPlan Plan) Drive()
    {
        var random = new Random(1);
        var table = new StringBuilder("time,agent,sensor,other,arrival,value1,std1\n");
        var inputs = Enumerable.Range(0, Steps).Select(_ => new Dictionary<string, double>()).ToList();
        foreach (var (step, car) in inputs.SelectMany((_, step) => Enumerable.Range(1, 3).Select(car => (step, car))))
        {
            var (first, last) = (car == 3 ? 11 : 0, car == 1 ? 40 : Steps - 1);
            var now = step / 10.0;
            void Set(string name, double value) => inputs[step][$"agent{car}.{name}"] = value;
            void Add(string sensor, string port, string output, double time, double value, int? other = null, double? std = null)
            {
                table.AppendLine(Invariant($"{time},{car},{sensor},{other},{now},{value},{std}"));
                Set($"{port}.{output}", value);
                Set($"time.{port}", time);
                Set($"new.{port}", 1);
                Set($"other.{port}", other ?? 0);
                Set($"std.{port}.{output}", std ?? 0);
            }

            if (step < first || step > last)
            {
                Set("off", 1);
                continue;
            }

            Set("has_times", 1);
            Add("input", "u", "demand", now, 0.1 * (random.NextDouble() - 0.5));
            if (step % 2 == 0 && step >= first + 2)
            {
                var position = 20 * (now - 0.15 - (car == 3 ? 1.1 : 0)) - 30 * (car - 1) + random.NextDouble();
                Add("gnss", "sensor.gnss", "position", now - 0.15, position, std: step % 4 == 0 ? 2 : null);
            }

            if (car == 2 && step <= 40)
            {
                Add("radar", "sensor.radar", "gap", now, 30 + 0.1 * random.NextDouble(), other: 1);
            }
        }

        return (table.ToString(), new FmuPlan(Start: 0, Step: 0.1, inputs));
    }
}
