using System.Text;
using EmbeddedObserver.Hil.Observers.FixedGain;
using EmbeddedObserver.Runtime.FixedGain;
using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Network.Serial;
using EmbeddedObserver.Runtime.Observers;
using EmbeddedObserver.Runtime.Sensors;

namespace EmbeddedObserver.Cli.Tests.Commands.Nodes;

/// <summary>Under the sensor clock, nodes must give exactly the estimates of the fleet in memory.</summary>
public class LockstepTests
{
    [Theory]
    [InlineData(false, 0)]
    [InlineData(true, uint.MaxValue - 100L)]
    public void Bursts_fed_to_one_agent_after_another_with_skipped_steps_give_the_exact_estimates(bool isDelayed, long first)
    {
        using var bench = new Bench(isDelayed ? TestFleet.Delayed : TestFleet.Platoon);
        var drive = bench.Fleet.Drive(300, first);
        Skip(drive[20..23], 1, 2, 3, 4, 5);
        Skip(drive[90..240], 3);
        Enumerable.Range(1, 5).ToList().ForEach(agent => bench.Start(agent, bench.Lockstep));
        Array.ForEach([4, 1, 5, 3, 2], agent => bench.Probe.Feed(agent, drive));

        Assert.Equal(bench.Fleet.InMemory(drive), Enumerable.Range(1, 5).Select(agent => bench.Probe.States(agent, 300)));
        var last = bench.Probe.Await(bench.Probe.TopicsOf(3).Estimate, 300)[^1];
        Assert.Equal(
            (first + 299, (first + 299) / 10.0), (last.GetProperty("step").GetInt64(), last.GetProperty("time").GetDouble()));
    }

    [Fact]
    public void Neighbours_that_never_start_neither_stall_the_others_nor_cost_them_a_message()
    {
        using var bench = new Bench(TestFleet.Platoon);
        var drive = bench.Fleet.Drive(300);
        Enumerable.Range(1, 3).ToList().ForEach(agent => bench.Start(agent, bench.Lockstep with { Deadline = 3 }));
        Array.ForEach([1, 2, 3], agent => bench.Probe.Feed(agent, drive));

        Assert.Equal(
            bench.Fleet.InMemory(drive, running: 3)[..3], Enumerable.Range(1, 3).Select(agent => bench.Probe.States(agent, 300)));
        var status = bench.Probe.AwaitStatus(3, status => status.Step == 299);
        Assert.Equal("agent 4 is silent", Assert.Single(status.Problems!).Value);
        Assert.Equal([(300, 0), (0, 300)],
            status.Neighbours!.Select(neighbour => (neighbour.Counters!["used"], neighbour.Counters["missing"])));
    }

    [Fact]
    public void Bad_samples_are_counted_and_leave_no_trace_in_the_estimates()
    {
        using var bench = new Bench(TestFleet.Platoon);
        var drive = bench.Fleet.Drive(40);
        bench.Start(1, bench.Alone);
        bench.Probe.Feed(1, drive[..20]);
        string[] payloads =
        [
            "hello", """{"time": 2, "y": [1, 2]}""", """{"time": 1.9, "y": [999]}""", """{"time": 0.5, "y": [999]}""",
            """{"time": 1e9, "y": [999]}""", new string(' ', 500_000),
                """{"time": 2, "y": [NaN], "u": [Infinity], "z": {"7": [1]}}""",
        ];
        Array.ForEach(payloads, payload => bench.Probe.Send(bench.Probe.TopicsOf(1).Sensor, Encoding.UTF8.GetBytes(payload)));
        Skip([drive[20]], 1);
        bench.Probe.Feed(1, drive[20..]);

        Assert.Equal(bench.Fleet.InMemory(drive, running: 1)[0], bench.Probe.States(1, 40));
        var counters = bench.Probe.AwaitStatus(1, status => status.Step == 39).Sensors![0].Counters!;
        Assert.Equal(
            "accepted 40, oversized 1, malformed 2, stranger 1, duplicate 1, stale 1, future 1, non_finite 1",
            string.Join(", ", counters.Where(counter => counter.Value > 0).Select(counter => $"{counter.Key} {counter.Value}")));
    }

    [Fact]
    public void The_gate_rejects_an_outlier_of_its_own_and_a_neighbours_and_follows_a_true_jump()
    {
        using var bench = new Bench(TestFleet.Delayed);
        var (clean, drive) = (bench.Fleet.Drive(700), bench.Fleet.Drive(700));
        drive[300].Y[1][0] += 500;
        drive[310].ZOfAgent(2)[0] += 50;
        drive[400..].ForEach(samples => (samples.Y[1][0], samples.Y[2][0]) = (samples.Y[1][0] + 1000, samples.Y[2][0] + 1000));
        Array.ForEach([1, 2], agent => bench.Start(agent, bench.Lockstep with { Deadline = agent == 1 ? 60 : 2 }));
        Array.ForEach([1, 2], agent => bench.Probe.Feed(agent, drive[..290]));
        var before = bench.Probe.AwaitStatus(1, status => status.Step == 289);
        Array.ForEach([1, 2], agent => bench.Probe.Feed(agent, drive[290..400]));
        var after = bench.Probe.AwaitStatus(1, status => status.Step == 399);
        Array.ForEach([1, 2], agent => bench.Probe.Feed(agent, drive[400..]));

        var states = bench.Probe.States(1, 700);
        Assert.Equal(1, after.Sensors![0].Counters!["gated"] - before.Sensors![0].Counters!["gated"]);
        Assert.Equal(1, after.Neighbours![0].Counters!["gated"] - before.Neighbours![0].Counters!["gated"]);
        Assert.InRange(after.Sensors[0].TestRatio!.Value, 0, 0.1);
        Assert.All(Enumerable.Range(300, 100), step => Assert.Equal(clean[step].Y[1][0], states[step][0], 1.5));
        Assert.All(Enumerable.Range(450, 250), step => Assert.Equal(clean[step].Y[1][0] + 1000, states[step][0], 1.5));
    }

    [Theory]
    [InlineData(10, 1, false)]
    [InlineData(1, 10, false)]
    [InlineData(10, 1000, true)]
    public void A_slow_sensor_is_ordinary_and_one_too_slow_for_a_high_gain_is_reported(
        int positionEvery, int gapEvery, bool diverges)
    {
        using var bench = new Bench(diverges ? TestFleet.Precise : TestFleet.Platoon);
        var (drive, agents) = (bench.Fleet.Drive(2000), Enumerable.Range(1, 5).ToList());
        foreach (var (step, samples) in drive.Index())
        {
            samples.Y.Values.AsSpan(0, step % positionEvery == 0 ? 0 : 5).Fill(double.NaN);
            samples.Z.AsSpan(0, step % gapEvery == 0 ? 0 : samples.Z.Length).Fill(double.NaN);
        }

        // Steps without any measurement are kept going by an input.
        drive.ForEach(samples => samples.U.Values.AsSpan().Clear());
        var steps = diverges ? 300 : 2000;
        agents.ForEach(agent => bench.Start(agent, bench.Lockstep));
        agents.ForEach(agent => bench.Probe.Feed(agent, drive[..steps]));

        var status = bench.Probe.AwaitStatus(3, status => status.Step == steps - 1);
        Assert.Equal(!diverges, status.Valid);
        if (diverges)
        {
            Assert.Matches("the sensor of position is slower than the certificate allows.*kalman", status.Problems!["estimate"]);
        }
        else
        {
            Assert.Equal(2 * (steps - 1) - 19, bench.Probe.States(3, steps)[^1][0], 1.0);
            Assert.Empty(status.Problems!);
        }
    }

    [Fact]
    public void A_node_that_starts_at_speed_says_that_it_is_converging_and_blames_no_sensor()
    {
        using var bench = new Bench(TestFleet.Ungated);
        var (drive, agents) = (bench.Fleet.Drive(12), Enumerable.Range(1, 5).ToList());
        foreach (var (step, samples) in drive.Index())
        {
            agents.ForEach(agent => samples.Y[agent][0] += 1000 * step);
        }

        agents.ForEach(agent => bench.Start(agent, bench.Lockstep));
        agents.ForEach(agent => bench.Probe.Feed(agent, drive));

        var problems = bench.Probe.AwaitStatus(3, status => status.Step == 11).Problems!;
        Assert.Equal(["the estimate of position is still converging"], problems.Values);
    }

    [Fact]
    public void A_controller_commands_over_serial_and_MQTT_and_falls_back_until_a_reference_comes()
    {
        using var bench = new Bench(TestFleet.Controlled);
        var (cable, drive, agents) =
            (bench.Cable(), bench.Fleet.Drive(60), Enumerable.Range(1, bench.Fleet.Layout.Agents).ToList());
        drive[..5].ForEach(samples => Array.Fill(samples.Reference, double.NaN));
        drive[30..40].ForEach(samples => samples.U[2][0] = 0.25);
        var onSerial = bench.Lockstep with { Sensors = [SensorOptions.Frames(new SerialAddress(cable.Path))] };
        agents.ForEach(agent => bench.Start(agent, agent == 2 ? onSerial : bench.Lockstep));
        var codec = new PacketCodec(bench.Fleet.Compiled.Describe(2), bench.Fleet.ShapeOf(2));
        drive.ForEach(samples => cable.SendFrame(codec.WriteSample(0, bench.Fleet.SampleOf(samples, 2))));
        agents.ForEach(agent => bench.Probe.Feed(agent, agent == 2 ? [] : drive));

        var expected = bench.Fleet.InMemory(drive)[1];
        var commands = bench.Probe.Await(bench.Probe.TopicsOf(2).Command, 60);
        Assert.Equal(expected,
            bench.Probe.States(2, 60).Zip(commands, (state, command) => state.Concat(Probe.Numbers(command, "u")).ToArray()));
        Assert.Equal(Enumerable.Range(0, 60).Select(step => step >= 5),
            commands.Select(command => command.GetProperty("valid").GetBoolean()));
        Assert.Equal(expected.Select((values, step) => (step >= 5, values[3])), cable.ReadPackets(60).Select(packet =>
        {
            var result = new StepResult(bench.Fleet.ShapeOf(2));
            PacketReader.Open(packet, out var reader);
            Assert.Equal(Outcome.Accepted, codec.ReadCommand(ref reader, result));
            return (result.CommandIsValid, result.Command[0]);
        }));
    }

    private static void Skip(List<FleetSamples> steps, params int[] agents) =>
        steps.ForEach(samples => Array.ForEach(agents, agent =>
    {
        samples.Y[agent].Fill(double.NaN);
        samples.ZOfAgent(agent).Fill(double.NaN);
    }));
}
