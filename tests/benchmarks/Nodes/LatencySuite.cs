using EmbeddedObserver.Codegen;
using EmbeddedObserver.Hil.Devices;
using EmbeddedObserver.Runtime.FixedGain;
using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Network.Serial;
using EmbeddedObserver.Runtime.Observers;
using EmbeddedObserver.Runtime.Platform;
using EmbeddedObserver.Runtime.Sensors;
using MQTTnet;

namespace EmbeddedObserver.Benchmarks.Nodes;

/// <summary>
/// How long a sample and a neighbour's message take, beside the bare transport. The two take turns, a millisecond apart.
/// </summary>
internal static class LatencySuite
{
    private const int WarmUp = 1000, Rounds = 3000;

    public static void Run(string[] arguments)
    {
        using var broker = NodeBench.StartBroker();
        NodeBench.Header("path", "median", "99th percentile", "bare median", "bare 99th percentile", "ratio of medians");
        var alone = CompiledDesign.Compile(NodeBench.Platoon(agents: 1, delay: 0));
        var pair = CompiledDesign.Compile(NodeBench.Platoon(agents: 2, delay: 0));

        // The runtime goes on optimising the compiler's code in the background, which would disturb the first row.
        Thread.Sleep(TimeSpan.FromSeconds(5));
        Serial(broker, alone, portable: true);
        Serial(broker, alone, portable: false);
        Neighbour(broker, pair);
    }

    /// <summary>
    /// From the write of a frame to the estimate, beside the same bytes echoed by a thread that polls and reads.
    /// </summary>
    private static void Serial(Mosquitto broker, CompiledDesign design, bool portable)
    {
        using var cable = PseudoTerminal.Open();
        using var bareCable = PseudoTerminal.Open();
        using var barePort = new SerialAddress(bareCable.Path).Open();
        var (stepper, done) = (design.Stepper(1), new Finish());
        using var node = FixedGainCode.CreateNode(stepper, NodeBench.Lockstep(broker) with
        {
            Sensors = [SensorOptions.Frames(new SerialAddress(cable.Path, Portable: portable))],
            OnStep = (_, _) => done.Mark(),
        }).Online();
        var (codec, sample, frame, answer, isOver) =
            (new PacketCodec(stepper.Agent, stepper.Shape), new Sample(stepper.Shape), new byte[200], new byte[200], false);
        var echo = new Worker("echo", 0, () =>
        {
            for (var block = new byte[200]; !Volatile.Read(ref isOver);)
            {
                barePort.Write(block.AsSpan(0, barePort.Read(block)), 1000);
            }
        });
        echo.Start();
        Compare(
            $"serial frame to estimate, {(portable ? "System.IO.Ports" : "termios")}",
            step => Timed(cable, step, done.Await),
            step => Timed(bareCable, step, () =>
            {
                while (bareCable.Read(answer) == 0)
                {
                }

                return Monotonic.Now;
            }));
        Volatile.Write(ref isOver, true);
        echo.Join();

        double Timed(PseudoTerminal port, int step, Func<double> end)
        {
            (sample.Time, sample.Y[0]) = (step / 10.0, step);
            var bytes = Frame.Encode(codec.WriteSample(0, sample), frame);
            var start = Monotonic.Now;
            port.Write(bytes, 1000);
            return end() - start;
        }
    }

    /// <summary>
    /// From the sender's step forming its message to the receiver's step, which was waiting for it, going on; beside the same
    /// number of bytes from one MQTTnet client's publish to another's handler.
    /// </summary>
    private static void Neighbour(Mosquitto broker, CompiledDesign design)
    {
        var (first, second, bare) = (new Stamped(design.Stepper(1)), new Stamped(design.Stepper(2)), new Finish());
        using var receiver = FixedGainCode.CreateNode(first, NodeBench.Lockstep(broker)).Online();
        using var sender = FixedGainCode.CreateNode(second, NodeBench.Lockstep(broker)).Online();
        using var publisher = Client(broker);
        using var subscriber = Client(broker);
        subscriber.ApplicationMessageReceivedAsync += _ =>
        {
            bare.Mark();
            return Task.CompletedTask;
        };
        subscriber.SubscribeAsync("bare/platoon/2/error").GetAwaiter().GetResult();
        var sample = new Sample(first.Shape);
        var message = new MqttApplicationMessage { Topic = "bare/platoon/2/error", PayloadSegment = new byte[72] };
        Compare(
            "neighbour message through Mosquitto",
            step =>
            {
                (sample.Time, sample.Y[0], sample.Z[0]) = (step / 10.0, step, 1);
                receiver.Clock.Offer(0, sample, Monotonic.Now);
                Thread.Sleep(1);
                sender.Clock.Offer(0, sample, Monotonic.Now);
                var arrived = first.Finished.Await();
                second.Finished.Await();
                return arrived - second.Began;
            },
            _ =>
            {
                var start = Monotonic.Now;
                publisher.PublishAsync(message).GetAwaiter().GetResult();
                return bare.Await() - start;
            });
    }

    private static IMqttClient Client(Mosquitto broker)
    {
        var client = new MqttClientFactory().CreateMqttClient();
        client.ConnectAsync(new MqttClientOptionsBuilder().WithTcpServer("127.0.0.1", broker.Port).Build())
            .GetAwaiter().GetResult();
        return client;
    }

    private static void Compare(string name, Func<int, double> product, Func<int, double> peer)
    {
        var rounds = Enumerable.Range(0, WarmUp + Rounds)
            .Select(step => (Product: Paused(product, step), Peer: Paused(peer, step))).ToList()[WarmUp..];
        var (ours, bare) =
            (rounds.Select(round => round.Product).Order().ToList(), rounds.Select(round => round.Peer).Order().ToList());
        var (median, tail) = (Rounds / 2, Rounds * 99 / 100);
        NodeBench.Row($"{name}", $"{ours[median]:F0} µs", $"{ours[tail]:F0} µs", $"{bare[median]:F0} µs", $"{bare[tail]:F0} µs",
            $"{ours[median] / bare[median]:F2}");

        static double Paused(Func<int, double> measure, int step)
        {
            Thread.Sleep(1);
            return 1e6 * measure(step);
        }
    }

    /// <summary>When another thread came to the end of the path.</summary>
    private sealed class Finish
    {
        private readonly Wakeup wake = new();
        private double time = double.NaN;

        public void Mark()
        {
            Volatile.Write(ref time, Monotonic.Now);
            wake.Set();
        }

        public double Await()
        {
            for (var until = Monotonic.Now + 60; double.IsNaN(Volatile.Read(ref time)); wake.Wait(until))
            {
                _ = Monotonic.Now < until ? 0 : throw new TimeoutException("Nothing came out at the far end.");
            }

            return Interlocked.Exchange(ref time, double.NaN);
        }
    }

    private sealed class Stamped(IAgentStepper inner) : IAgentStepper
    {
        public double Began { get; private set; }

        public Finish Finished { get; } = new();

        public AgentDefinition Agent => inner.Agent;

        public ObserverShape Shape => inner.Shape;

        public uint Age => inner.Age;

        public StepResult Result => inner.Result;

        public string? Problem => null;

        public void Reset() => inner.Reset();

        public void Begin(uint step, Sample measured)
        {
            inner.Begin(step, measured);
            Began = Monotonic.Now;
        }

        public ReadOnlySpan<byte> WriteMessage(PacketCodec codec, bool repeat = false) => inner.WriteMessage(codec, repeat);

        public void Finish(ReadOnlySpan<double> slots, ReadOnlySpan<long> senderAges)
        {
            Finished.Mark();
            inner.Finish(slots, senderAges);
        }

        public bool IsGated(int slot) => inner.IsGated(slot);
    }
}
