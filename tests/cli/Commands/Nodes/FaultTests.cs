using System.Globalization;
using EmbeddedObserver.Hil.Devices;
using EmbeddedObserver.Runtime.Network.Mqtt;

namespace EmbeddedObserver.Cli.Tests.Commands.Nodes;

/// <summary><c>eobs node</c> as a process, with Mosquitto. Only processes that a test has started are signalled.</summary>
public class FaultTests
{
    [Fact]
    public void A_node_keeps_estimating_while_its_broker_is_absent_or_killed_and_reconnects_by_itself()
    {
        using var bench = Bench.WithMosquitto(() => TestFleet.Fast, running: false);
        var cable = bench.Cable();
        var node = bench.Launch("1", "--sensor", $"serial:{cable.Path}?format=csv");
        node.AwaitLog("Connection refused; trying again");
        cable.Print("boot\n1,42\n");
        bench.Broker.Start();
        var first = bench.Probe.AwaitStatus(1, status => status is { Online: true, Valid: true });

        bench.Broker.Kill();
        Eventually.True(() => !bench.Probe.Link.IsConnected);
        cable.Print("2,42\n");
        bench.Broker.Start();
        var second = bench.Probe.AwaitStatus(1, status => status.Broker?.Connections == 2 && status.Counters!["accepted"] == 2);

        Assert.True(second.Step > first.Step && second.Broker!.Dropped > 0);
        Assert.Equal(second.Step - first.Step, second.Steps!.Count - first.Steps!.Count);
        Assert.Equal(42, bench.Probe.States(1, bench.Probe.On(bench.Probe.TopicsOf(1).Estimate).Count + 1)[^1][0]);
        Assert.Equal(0, node.Terminate());
        Assert.NotNull(bench.Probe.AwaitStatus(1, status => !status.Online).Counters);
    }

    [Fact]
    public void A_node_steps_on_when_its_serial_device_vanishes_and_when_it_is_itself_held_up()
    {
        using var bench = Bench.WithMosquitto(() => TestFleet.Fast);
        var link = bench.Folder.PathOf("gnss");
        var node = bench.Launch("1", "--sensor", $"serial:{link}?format=csv");
        node.AwaitLog("gnss: No such file or directory");
        foreach (var round in new[] { 1, 2 })
        {
            using var cable = PseudoTerminal.Open();
            File.CreateSymbolicLink(link, cable.Path);
            bench.Probe.AwaitStatus(1, status => status.Online && !status.Problems!.ContainsKey("sensor 1"));
            cable.Print("boot\n0,42\n".Replace('0', (char)('0' + round)));
            bench.Probe.AwaitStatus(1, status => status.Counters!["accepted"] == round);
            File.Delete(link);
            cable.Dispose();
            bench.Probe.AwaitStatus(1, status => status.Problems!.ContainsKey("sensor 1"));
        }

        var before = bench.Probe.Status(1)!;
        node.Signal("STOP");
        Thread.Sleep(300);
        node.Signal("CONT");
        var after = bench.Probe.AwaitStatus(
            1, status => status.Steps!.Overruns >= before.Steps!.Overruns + 10 && status.Steps.WorstLateness > 0.25);

        Assert.Equal(after.Step - before.Step, after.Steps!.Count - before.Steps!.Count);
        Assert.Equal((true, 0), (after.Valid, after.Steps.Restarts));
    }

    [Fact]
    public void A_neighbour_that_is_killed_and_rejoins_a_kilometre_off_does_not_drag_the_fleet()
    {
        using var bench = Bench.WithMosquitto(() => TestFleet.Ungated);
        var drive = bench.Fleet.Drive(800);
        var doomed = bench.Launch("1", "--clock", "sensor", "--deadline", "60", "--record", "1.rec");
        Array.ForEach(
            [2, 3, 4, 5], agent => bench.Start(agent, bench.Lockstep with { AbsentAfter = 1, Deadline = agent == 2 ? 3 : 60 }));
        bench.Probe.AwaitOnline(1);
        Array.ForEach([1, 2, 3, 4, 5], agent => bench.Probe.Feed(agent, drive[..300]));
        var published = bench.Probe.States(1, 300);
        bench.AwaitRecorded("1.rec", 300);
        doomed.Kill();
        Assert.Null(bench.Probe.AwaitStatus(1, status => !status.Online).Counters);

        // Its first fix is a kilometre off, and the design has no gate. Its messages are there before the others step.
        drive[300].Y[1][0] += 1000;
        bench.Start(1, bench.Alone);
        bench.Probe.Feed(1, drive[300..]);
        bench.Probe.States(1, 800);
        Array.ForEach([2, 3, 4, 5], agent => bench.Probe.Feed(agent, drive[300..]));

        var states = bench.Probe.States(2, 800);
        Assert.All(Enumerable.Range(200, 600), step => Assert.Equal(2 * step - 9.5, states[step][0], 0.5));
        var counters = bench.Probe.AwaitStatus(2, status => status.Step == 799).Neighbours![0].Counters!;
        var leftOut = 3 * bench.Fleet.Compiled.Describe(2).SettlingSteps;
        Assert.Equal((leftOut, 800 - leftOut), (counters["converging"], counters["used"]));

        // The killed node's recording, cut inside its last record.
        File.WriteAllBytes(bench.Folder.PathOf("cut.rec"), File.ReadAllBytes(bench.Folder.PathOf("1.rec"))[..^7]);
        var replay = Eobs.Run(bench.Folder, "replay", "design.json", "cut.rec", "-o", "-");
        var rows = replay.Output.Split('\n')[1..^1].Select(
            row => row.Split(',')[2..5].Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)).ToArray()).ToList();
        Assert.True(replay.ExitCode == 0 && rows.Count >= 299 && replay.Error.Contains("cut short", StringComparison.Ordinal),
            replay.Error);
        Assert.Equal(published[..rows.Count], rows);
    }

    [Fact]
    public void A_disk_and_a_subscriber_that_take_nothing_cost_records_and_no_step()
    {
        using var bench = Bench.WithMosquitto(() => TestFleet.Platoon);
        ExternalProgram.Run(Require.Program("mkfifo"), [bench.Folder.PathOf("disk")]);
        bench.Keep(new FileStream(bench.Folder.PathOf("disk"), FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite));
        var release = new TaskCompletionSource();
        var stuck = bench.Keep(
            new MqttLink(bench.Lockstep.Broker, "stuck", ["eobs/#"], (_, _, _) => release.Task.Wait(120_000)));
        stuck.Start();
        var node = bench.Launch("1", "--clock", "sensor", "--deadline", "0", "--record", "disk");
        bench.Probe.AwaitOnline(1);

        // Everything received is recorded, so 20 MB of rubbish fills the pipe and both halves of the queue.
        var drive = bench.Fleet.Drive(400);
        foreach (var samples in drive)
        {
            bench.Probe.Send(bench.Probe.TopicsOf(2).Error, new byte[50_000]);
            bench.Probe.Feed(1, [samples]);
        }

        Assert.Equal(bench.Fleet.InMemory(drive, running: 1)[0], bench.Probe.States(1, 400));
        node.AwaitLog("the disk was too slow");
        Assert.Equal(0, node.Terminate());
        release.SetResult();
    }

    [Fact]
    public void A_broker_that_hangs_holds_up_neither_the_steps_nor_the_end()
    {
        using var bench = Bench.WithMosquitto(() => TestFleet.Fast);
        var node = bench.Start(1, bench.RealTime);
        EobsProcess.Signal(bench.Broker.ProcessId, "STOP");
        for (var count = 0; count < 2000; count++)
        {
            node.Link.Publish("eobs/ballast", new byte[50_000]);
        }

        var steps = node.Loop.Statistics.Count;
        Eventually.True(() => node.Loop.Statistics.Count > steps + 10);
        Assert.InRange(node.Link.Dropped, 1000, long.MaxValue);
        node.Dispose();
    }
}
