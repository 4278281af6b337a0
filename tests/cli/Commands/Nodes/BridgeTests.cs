using EmbeddedObserver.Runtime;
using EmbeddedObserver.Runtime.Devices;
using EmbeddedObserver.Runtime.FixedGain;
using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Network.Serial;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Cli.Tests.Commands.Nodes;

/// <summary>The bridge against a simulated device. The real firmware meets it in the code generator's tests.</summary>
public class BridgeTests
{
    [Fact]
    public void A_stepped_device_in_a_fleet_gives_the_exact_estimates_and_commands()
    {
        using var bench = new Bench(TestFleet.Controlled);
        var (device, drive) = (bench.Keep(new SimulatedDevice(bench, 2)), bench.Fleet.Drive(80));
        var agents = Enumerable.Range(1, bench.Fleet.Layout.Agents).ToList();
        bench.Start(
            2, new SteppedBridge(device.Address, bench.Fleet.CodeOf(2), bench.Lockstep));
        agents.Where(agent => agent != 2).ToList().ForEach(agent => bench.Start(agent, bench.Lockstep));
        agents.ForEach(agent => bench.Probe.Feed(agent, drive));

        var expected = bench.Fleet.InMemory(drive);
        Assert.Equal(
            expected.Select(steps => steps.Select(values => values[..3])), agents.Select(agent => bench.Probe.States(agent, 80)));
        Assert.Equal(expected[1].Select(values => values[3..]),
            bench.Probe.Await(bench.Probe.TopicsOf(2).Command, 80).Select(u => Probe.Numbers(u, "u")));
    }

    [Fact]
    public void A_device_that_falls_silent_is_reported_and_taken_back_when_it_answers()
    {
        using var bench = new Bench(TestFleet.Fast);
        var device = bench.Keep(new SimulatedDevice(bench, 1));
        bench.Start(
            1, new SteppedBridge(device.Address, bench.Fleet.CodeOf(1), bench.RealTime));
        device.IsSilent = true;
        var silent = bench.Probe.AwaitStatus(1, status => status.Problems!.ContainsKey("device"));
        Assert.EndsWith("the device does not answer", silent.Problems!["device"], StringComparison.Ordinal);
        device.IsSilent = false;
        Eventually.True(() =>
        {
            bench.Probe.Send(bench.Probe.TopicsOf(1).Sensor, """{"y": [42]}"""u8);
            return bench.Probe.Status(1)!.Valid == true;
        });
    }

    [Fact]
    public void A_device_that_misses_steps_on_a_line_too_slow_for_them_has_the_baud_rate_named()
    {
        using var bench = new Bench(TestFleet.Fast);
        var device = bench.Keep(new SimulatedDevice(bench, 1));
        bench.Start(1, new SteppedBridge(device.Address with { Baud = 9600 }, bench.Fleet.CodeOf(1), bench.RealTime));
        device.IsSilent = true;
        bench.Probe.AwaitStatus(1, status => status.Problems!.GetValueOrDefault("device", "")
            .Contains("9600 baud is too slow for a step's packets", StringComparison.Ordinal));
    }

    [Fact]
    public void A_free_running_device_on_a_line_too_slow_for_its_neighbours_has_the_baud_rate_named()
    {
        using var bench = new Bench(TestFleet.Fast);
        bench.Start(1, new FreeRunningBridge(new SerialAddress(bench.Cable().Path, 1200), bench.Fleet.CodeOf(1), bench.RealTime));
        bench.Start(2, bench.RealTime);
        bench.Probe.AwaitStatus(1, status => status.Problems!.GetValueOrDefault("device", "")
            .Contains("1200 baud is too slow for the neighbours' messages", StringComparison.Ordinal));
    }

    [Fact]
    public void A_device_that_runs_another_agent_is_refused_by_name()
    {
        using var bench = new Bench(TestFleet.Platoon);
        var device = bench.Keep(new SimulatedDevice(bench, 2));
        var refusal = Assert.Throws<NodeSetupException>(
            () => new SteppedBridge(device.Address, bench.Fleet.CodeOf(3), bench.Lockstep));
        Assert.EndsWith("the device runs agent 2, not 3", refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_free_running_devices_packets_are_published_and_it_hears_its_neighbours()
    {
        using var bench = new Bench(TestFleet.Platoon);
        var (cable, agent, shape) = (bench.Cable(), bench.Fleet.Compiled.Describe(1), bench.Fleet.ShapeOf(1));
        bench.Start(1, new FreeRunningBridge(new SerialAddress(cable.Path), bench.Fleet.CodeOf(1), bench.Lockstep));
        var (own, result) =
            (new PacketCodec(agent, shape, width: 4), new StepResult(shape) { HasEstimate = true, State = { [0] = 42 } });
        var neighbour = new PacketCodec(bench.Fleet.Compiled.Describe(2), bench.Fleet.ShapeOf(2));
        cable.SendFrame(neighbour.WriteMessage(7, 0, [9, 9, 9], [9], [9, 9]));
        cable.SendFrame(own.WriteMessage(7, 0, [1, 2, 3], [4], [double.NaN]));
        cable.SendFrame(own.WriteEstimate(7, result));
        bench.Probe.Send(bench.Probe.TopicsOf(2).Error, neighbour.WriteMessage(7, 0, [5, 6, 7], [8], [-9.5, 9.5]));

        Assert.Equal([42, 0, 0], bench.Probe.States(1, 1)[0]);
        Assert.Equal(
            own.WriteMessage(7, 0, [1, 2, 3], [4], [double.NaN]), Assert.Single(bench.Probe.On(bench.Probe.TopicsOf(1).Error)));
        Assert.Equal(neighbour.WriteMessage(7, 0, [5, 6, 7], [8], [-9.5, double.NaN]), cable.ReadPackets(1)[0]);
    }

    /// <summary>The device's side of docs/wire-protocol.md, on a thread at the far end of a pseudo-terminal.</summary>
    private sealed class SimulatedDevice : IDisposable
    {
        private readonly ISerialPort port;
        private readonly AgentStepper stepper;
        private readonly PacketCodec codec;
        private readonly double[] slots;
        private readonly long[] ages;
        private readonly Thread thread;
        private volatile bool ended;

        public SimulatedDevice(Bench bench, int agent)
        {
            var cable = bench.Cable();
            (port, Address) = (cable, new SerialAddress(cable.Path));
            stepper = new AgentStepper(bench.Fleet.Compiled.CreateObserver(agent), bench.Fleet.Compiled.Describe(agent));
            codec = new PacketCodec(stepper.Agent, Shape);
            (slots, ages) = (new double[Shape.Neighbours * Shape.SlotLength], new long[Shape.Neighbours]);
            thread = new Thread(Run) { IsBackground = true };
            thread.Start();
        }

        public SerialAddress Address { get; }

        public bool IsSilent { get; set; }

        private ObserverShape Shape => stepper.Shape;

        public void Dispose()
        {
            ended = true;
            thread.Join();
        }

        private void Run()
        {
            var (splitter, block) = (StreamSplitter.ForFrames(), new byte[4096]);
            while (!ended)
            {
                for (ReadOnlySpan<byte> input = block.AsSpan(0, port.Read(block));
                    splitter.Next(ref input, out var packet, out _);)
                {
                    if (!IsSilent && PacketReader.Open(packet, out var reader) == Outcome.Accepted)
                    {
                        Answer(ref reader);
                    }
                }
            }
        }

        private void Answer(ref PacketReader reader)
        {
            var (header, sample) = (reader.Header, new Sample(Shape));
            switch (header.Kind)
            {
                case PacketKind.Hello:
                    Send(codec.WriteHello(reset: false));
                    break;
                case PacketKind.Sample when codec.ReadSample(ref reader, sample) == Outcome.Accepted:
                    Array.Fill(slots, double.NaN);
                    stepper.Begin(header.Step, sample);
                    Send(stepper.WriteMessage(codec));
                    break;
                case PacketKind.Message when header.Step == stepper.Step - Shape.DelaySteps:
                    codec.ReadMessage(ref reader,
                        slots.AsSpan(stepper.Agent.Neighbours.ToList().IndexOf(header.Agent) * Shape.SlotLength), out _);
                    break;
                case PacketKind.Finish:
                    stepper.Finish(slots, ages);
                    Send(stepper.Result.HasCommand ? codec.WriteCommand(header.Step, stepper.Result) : []);
                    Send(codec.WriteEstimate(header.Step, stepper.Result));
                    break;
            }
        }

        private void Send(ReadOnlySpan<byte> packet) =>
            port.Write(packet.IsEmpty ? [] : Frame.Encode(packet, new byte[Frame.MaxLength(packet.Length)]), 1000);
    }
}
