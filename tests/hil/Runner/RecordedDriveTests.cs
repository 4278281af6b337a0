using EmbeddedObserver.Hil.Replay;
using EmbeddedObserver.Hil.Tests.Replay;

namespace EmbeddedObserver.Hil.Tests.Runner;

/// <summary>Five real cars as the truth, measured by the platoon example's simulated sensors.</summary>
public sealed class RecordedDriveTests
{
    private const string Nodes = "device = [{ kind = 'node' }]\n";

    private static string Drive => $$"""
        warm_up = 20
        plant.kind = "recording"
        plant.file = '{{Require.Data("platoon/ASta_040719_platoon7.csv")}}'
        plant.time = "Time"
        plant.columns = ["X{i}", "SpeedDoppler{i}", "Accel{i}"]

        """;

    [Fact]
    public void Nodes_on_serial_and_MQTT_track_the_whole_drive()
    {
        var result = Bench.Platoon.Run(
            Drive + Nodes + "expect = [{ kind = 'error', state = 'position', rms = 0.42 }, { kind = 'gap-error', rms = 0.15 }]");

        Bench.AssertPassed(result);
        Assert.Equal(9227, result.Record.Steps);
        Assert.Equal(0.61, result.Record.Errors[1].State(0).Rms, 0.02);
    }

    [Theory]
    [InlineData(Nodes, 60)]
    [InlineData("", 200)]
    [InlineData("", 400)]
    [InlineData("", 600)]
    [InlineData("", 800)]
    public void Car_3_is_held_through_a_minute_without_its_position_sensor(string devices, int from)
    {
        var result = Bench.Platoon.Run(Drive + devices + $$"""
            duration = {{from + 65}}
            fault = [{ kind = "outage", agents = 3, from = {{from}}, to = {{from + 60}} }]
            expect = [{ kind = "error", state = "position", agents = 3, from = {{from}}, worst = 2.5 }]
            """);

        Bench.AssertPassed(result);
        Assert.True(result.Record.Errors[1].State(0, agent: 3).Worst > 10);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void Replaying_the_rigs_samples_gives_the_rigs_estimates_bit_for_bit(int delay)
    {
        using var folder = new TempFolder();
        var bench = delay == 0 ? Bench.Platoon : Bench.DelayedPlatoon;
        var scenario = bench.Read(Nodes + "duration = 20\nplant.kind = 'vehicles'\nleader.kind = 'wave'\n" +
            "fault = [{ kind = 'outage', agents = 3, from = 5, to = 12 },\n" +
            "{ kind = 'corrupt-serial', probability = 0.05, from = 1 }]");
        Rig.Run(scenario, folder.Root, new RigOptions(), TestContext.Current.CancellationToken);

        var replayed = Replayed.Of(bench.Design, new ReplayOptions
        {
            Logs = [folder.PathOf("samples.csv")],
            Outputs = ["y_position_{i}"],
            Inputs = ["u_demand_{i}"],
            Ahead = ["gap_position_{i}_to_{i-1}"],
        });

        static IEnumerable<string> Estimates(string csv) =>
            csv.TrimEnd().Split('\n').Select(row => string.Join(',', row.Split(',')[..5]));
        Assert.Equal(1001, Estimates(replayed.Csv).Count());
        Assert.Equal(Estimates(File.ReadAllText(folder.PathOf("estimates.csv"))), Estimates(replayed.Csv));
    }
}
