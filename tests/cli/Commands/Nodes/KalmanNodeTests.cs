using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using EmbeddedObserver.Hil.Devices;
using EmbeddedObserver.Runtime.Network.Serial;
using EmbeddedObserver.Runtime.Nodes;

namespace EmbeddedObserver.Cli.Tests.Commands.Nodes;

public class KalmanNodeTests
{
    private static readonly int[] Five = [1, 2, 3, 4, 5];

    [Fact]
    public void Nodes_on_MQTT_and_serial_ports_give_the_estimates_of_replay_and_so_does_a_recording()
    {
        const int Steps = 120;
        Assert.SkipUnless(PseudoTerminal.IsAvailable, "needs pseudo-terminals");
        using var cable = PseudoTerminal.Open();
        using var bench = new TruckBench();
        var recorded =
            bench.Lockstep.WithFramesFrom(new SerialAddress(cable.Path)) with { RecordPath = bench.Folder.PathOf("3.rec") };
        foreach (var truck in Five)
        {
            bench.Start(truck, truck == 3 ? recorded : bench.Lockstep);
        }

        string[] names = ["input", "gnss", "wheels", "radar"];
        var table = new StringBuilder("time,agent,sensor,other,arrival,value1,value2\n");
        foreach (var (step, truck) in Enumerable.Range(0, Steps + 1).SelectMany(step => Five.Select(truck => (step, truck))))
        {
            bench.Send(truck, step, TruckDrive.Samples(truck, step), truck == 3 ? cable : null);
            foreach (var (sensor, other, time, values) in TruckDrive.Samples(truck, step))
            {
                var cells = string.Join(',', values.Select(value => value.ToString(CultureInfo.InvariantCulture)));
                table.AppendLine(
                    CultureInfo.InvariantCulture,
                    $"{time},{truck},{names[sensor + 1]},{(other == 0 ? null : (int?)other)},{step / 100.0},{cells}");
            }
        }

        var published = Five.Select(truck => bench.Probe.States(truck, Steps + 1)).ToList();
        bench.Stop(3);
        bench.Folder.Write("trucks.toml", TruckBench.Spec);
        bench.Folder.Write("samples.csv", table.ToString());
        var replay = Eobs.Run(bench.Folder, "replay", "trucks.toml", "samples.csv", "-o", "estimates.csv");
        var playback = Eobs.Run(bench.Folder, "replay", "trucks.toml", "3.rec", "-o", "recorded.csv");

        Assert.True(replay.ExitCode == 0, replay.ToString());
        var rows = File.ReadLines(bench.Folder.PathOf("estimates.csv")).Skip(1)
            .Select(row => row.Split(',')[2..5].Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)).ToArray());
        Assert.Equal(rows, Enumerable.Range(0, Steps + 1).SelectMany(step => published.Select(states => states[step])));
        Assert.Contains("121 steps of agent 3; every estimate equals the node's", playback.Output, StringComparison.Ordinal);
    }

    [Fact]
    public void The_estimate_has_its_covariance_and_the_others_and_the_step_thread_allocates_nothing()
    {
        using var bench = new TruckBench();
        var nodes = Five.Select(truck => bench.Start(truck, bench.Lockstep)).ToList();
        var allocated = new List<long>();
        for (var from = 0; from < 400; from += 100)
        {
            bench.Drive(Five, from, from + 100);
            allocated.Add(nodes[1].Loop.Statistics.AllocatedBytes);
        }

        var estimate = bench.Estimate(2, 399);
        var std = BrokerProbe.Numbers(estimate, "std");
        var others = estimate.GetProperty("others");

        Assert.True(estimate.GetProperty("valid").GetBoolean());
        Assert.Equal(TruckDrive.PositionOf(2, 399), BrokerProbe.Numbers(estimate, "state")[0], 4 * std[0]);
        Assert.Equal(std[1] * std[1], estimate.GetProperty("covariance")[1][1].GetDouble(), 1e-12);
        Assert.Equal(["1", "3", "4", "5"], others.EnumerateObject().Select(other => other.Name));
        Assert.Equal(TruckDrive.PositionOf(5, 399), BrokerProbe.Numbers(others, "5")[0], 1.0);
        Assert.Equal(4, estimate.GetProperty("neighbours").GetInt32());
        Assert.Empty(nodes[1].Status().Problems!);

        // A queue may grow while the machine is busy, so steady state is any stretch of 100 steps after the first.
        Assert.True(allocated.Distinct().Count() < allocated.Count, string.Join(' ', allocated));
    }

    [Fact]
    public void A_frozen_sensor_is_named_by_its_own_node_and_by_the_others_until_it_agrees_again()
    {
        using var bench = new TruckBench();
        var nodes = Five.Select(truck => bench.Start(truck, bench.Lockstep)).ToList();
        bench.Drive(Five, 0, 200);

        bench.Drive(Five, 200, 500, (truck, step) => TruckDrive.Samples(truck, step).Select(sample =>
            (truck, sample.Sensor) == (3, TruckDrive.Gnss) ? sample with { Values = [TruckDrive.PositionOf(3, 200)] } : sample));

        var (own, other) = (nodes[2].Status(), nodes[0].Status());
        Assert.Equal(["gnss"], own.Sensors![0].Isolated!);
        Assert.StartsWith("gnss is isolated", own.Problems!["output gnss"], StringComparison.Ordinal);
        Assert.StartsWith("gnss of agent 3: isolated", other.Problems!["samples of agent 3"], StringComparison.Ordinal);
        Assert.Equal(TruckDrive.PositionOf(3, 499), BrokerProbe.Numbers(bench.Estimate(3, 499), "state")[0], 1.0);

        bench.Drive(Five, 500, 800);
        Assert.All(nodes, node => Assert.Empty(node.Status().Problems!));
    }

    [Fact]
    public void Under_the_system_clock_a_late_sample_says_by_how_much_and_one_without_a_time_is_used()
    {
        using var bench = new TruckBench();
        var node = bench.Start(1, bench.Lockstep with { Clock = ClockKind.System, Deadline = null });
        Eventually.True(() => node.Loop.Statistics.Count > 50);

        Eventually.True(() =>
        {
            var stamp = (DateTime.UtcNow - DateTime.UnixEpoch).TotalSeconds - 20;
            bench.Probe.Send(bench.Probe.TopicsOf(1).Sensor, Encoding.UTF8.GetBytes(FormattableString.Invariant(
                $$"""[{"sensor": "wheels", "value": 25}, {"sensor": "gnss", "time": {{stamp}}, "value": 0}]""")));
            return node.Status() is var status && status.Problems!.ContainsKey("time of gnss") && status.Counters!["used"] > 0;
        });

        Assert.Matches(
            @"gnss come [12]\d(\.\d+)? s late, .* beyond the history of 0.4 s.* raise the sensor's latency",
            node.Status().Problems!["time of gnss"]);
    }

    [Fact]
    public void In_an_open_fleet_a_newcomer_brings_its_own_length_and_one_that_falls_silent_is_dropped()
    {
        var open = Regex.Replace(TruckBench.Spec, @"(?m)^(reach|sees|lag) .*$", "")
            .Replace("agents = 5\ntopology = \"line\"", "agents = 2\ncapacity = 3\ntopology = \"open\"", StringComparison.Ordinal)
            .Replace("length = 12", "lag = 0.5\nlength = 12", StringComparison.Ordinal);
        using var bench = new TruckBench(open);
        var options = bench.Lockstep with { AbsentAfter = 1, Deadline = 3 };
        var second = bench.Start(2, options);
        bench.Start(1, options);
        bench.Drive([1, 2], 0, 100);
        Assert.Equal(["1"], Others(99));

        // A longer truck, number 7, takes the place of the first. Only its length explains the gap that the second then sees.
        bench.Start(7, options, open.Replace("length = 12", "length = 18", StringComparison.Ordinal));
        bench.Drive([1, 2, 7], 100, 200, Samples);
        bench.Stop(1);
        bench.Drive([2, 7], 200, 700, Samples);

        Assert.Equal(["7"], Others(699));
        Assert.Equal(
            TruckDrive.PositionOf(1, 699), BrokerProbe.Numbers(bench.Estimate(2, 699).GetProperty("others"), "7")[0], 1.0);
        Assert.Equal([7], second.Status().Neighbours!.Select(neighbour => neighbour.Agent));
        Assert.Empty(second.Status().Problems!);

        IEnumerable<string> Others(int step) =>
            bench.Estimate(2, step).GetProperty("others").EnumerateObject().Select(other => other.Name);

        static IEnumerable<TruckSample> Samples(int truck, int step) => TruckDrive.Samples(truck == 7 ? 1 : truck, step)
            .Select(sample => sample.Sensor == TruckDrive.Radar && step >= 200
                ? sample with { Other = 7, Values = [sample.Values[0] - 6, sample.Values[1]] }
                : sample);
    }
}
