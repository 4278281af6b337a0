using EmbeddedObserver.Runtime.Network.Mqtt;
using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Nodes.Clocks;
using EmbeddedObserver.Runtime.Nodes.Recordings;
using EmbeddedObserver.Runtime.Nodes.Status;
using EmbeddedObserver.Runtime.Observers;
using EmbeddedObserver.Runtime.Platform;
using EmbeddedObserver.Runtime.Sensors;

namespace EmbeddedObserver.Runtime.Nodes;

/// <summary>One running agent, wired from its sensors, clock, neighbours and broker. A process may hold many.</summary>
internal sealed class Node : IHosted
{
    private readonly Dictionary<string, MessageHandler> routes = [];
    private readonly StatusPublisher status;
    private readonly Worker thread;
    private MessageHandler? anySender;
    private int disposed;

    /// <exception cref="NodeSetupException">The options do not fit the design, or the recording cannot be written.</exception>
    public Node(INodeObserver observer, NodeOptions options)
    {
        var agent = observer.Agent;
        Check(agent, options);
        (Observer, Options) = (observer, options);
        Sensors = options.CreateSources(agent, observer.LayoutFor);
        Neighbourhood = new Neighbourhood(agent, observer.Inbox, options);
        Clock = CreateClock(agent.SampleTime);
        Route(agent);
        Recording = options.RecordPath is { } path ? RecordingWriter.Create(path, agent, options.WallClock) : null;
        foreach (var (index, sensor) in Sensors.Index())
        {
            sensor.Feed((sample, arrival) => Offer(index, sample, arrival));
            sensor.Tap = piece => Recording?.Received(RecordKind.Sensor, index, piece);
        }

        status = new StatusPublisher(
            agent, options, [.. routes.Keys], Dispatch, () => NodeSurvey.Of(this), () => Loop!.LinkChanged());
        Loop = new StepLoop(observer, Clock, Neighbourhood, Sensors, Link, Recording, options);
        thread = new Worker("eobs step", options.RealTimePriority, Loop.Run);
    }

    public INodeObserver Observer { get; }

    public NodeOptions Options { get; }

    public SensorSource[] Sensors { get; }

    public Neighbourhood Neighbourhood { get; }

    public StepClock Clock { get; }

    public StepLoop Loop { get; }

    public RecordingWriter? Recording { get; }

    public MqttLink Link => status.Link;

    public string? SchedulingProblem => thread.Problem;

    /// <summary>Returns at once, with the serial ports that exist open. The broker may come later.</summary>
    public void Start()
    {
        Array.ForEach(Sensors, sensor => sensor.Line?.Start());
        thread.Start();
        status.Start();
    }

    /// <summary>What the <c>status</c> topic would say now.</summary>
    public NodeStatus Status() => NodeSurvey.Of(this);

    public void Stop()
    {
        Loop.Stop();
        Array.ForEach(Sensors, sensor => sensor.Line?.Stop());
    }

    /// <summary>Ends the node with a last status. It returns within a second, whatever is stuck.</summary>
    public void Dispose()
    {
        if (Interlocked.Exchange(ref disposed, 1) == 0)
        {
            Stop();
            thread.Join(0.1);
            status.Dispose();
            foreach (var sensor in Sensors)
            {
                sensor.Commands?.Dispose();
                sensor.Estimates?.Dispose();
                sensor.Line?.Dispose();
            }

            Recording?.Dispose();
        }
    }

    private static void Check(AgentDefinition agent, NodeOptions options)
    {
        if (options.Clock == ClockKind.System && options.Deadline >= agent.SampleTime)
        {
            throw NodeSetupException.At(options.DeadlinePlace, FormattableString.Invariant(
                $"under the system clock the deadline must be shorter than the step of {agent.SampleTime} s"));
        }

        var ports = new HashSet<string>();
        if (options.Sensors.FirstOrDefault(sensor => sensor.Serial is { } port && !ports.Add(port.Path)) is { } second)
        {
            throw NodeSetupException.At(second.Place, $"two sensors read {second.Serial!.Path}");
        }
    }

    private void Offer(int index, TimedSample sample, double arrival)
    {
        var sensor = Sensors[index];
        var missesBefore = Misses(sensor);
        Clock.Offer(index, sample, arrival);
        sensor.Missed?.Add(Misses(sensor) > missesBefore ? DelayOf(sample) : double.NaN);

        static long Misses(SensorSource sensor) => sensor.Counters[Outcome.Stale] + sensor.Counters[Outcome.Future];
    }

    /// <summary>The seconds from the time of a stamped sample's step to its arrival, by the node's clock.</summary>
    private double DelayOf(TimedSample sample)
    {
        var h = Observer.Agent.SampleTime;
        var now = Clock is SystemClock ? sample.Arrival : (Loop.Statistics.Step + 1) * h;
        return now - (StepClock.StepOf(sample.Time, h) * h ?? sample.Time);
    }

    private StepClock CreateClock(double sampleTime)
    {
        var isLockstep = Options.Clock == ClockKind.Sensor;
        var window = !isLockstep ? (int)Math.Clamp((2 + (Options.Latency ?? 0)) / sampleTime, 16, 1 << 16)
            : Sensors.Length > 1 ? 4096
            : 1;
        var store = Observer.CreateStore(window, Sensors);
        if (!isLockstep)
        {
            return new SystemClock(store, sampleTime, Options.LatencyFor(sampleTime), Options.Spin, Options.WallClock);
        }

        return new SensorClock(store.CreateTimeline(), store, Options.LatencyFor(sampleTime));
    }

    private void Route(AgentDefinition agent)
    {
        if (Observer.Inbox.IsOpen)
        {
            routes[Topics.OfAll(agent.DesignName).Error] = anySender = (topic, payload, _) =>
            {
                var sender = Topics.AgentOf(topic);
                if (sender > 0 && sender != agent.Agent && Neighbourhood.SlotFor(sender) is var slot and >= 0)
                {
                    Hear(slot, sender, payload);
                }
            };
        }
        else
        {
            foreach (var (slot, neighbour) in agent.Neighbours.Index())
            {
                routes[new Topics(agent.DesignName, neighbour).Error] = (_, payload, _) => Hear(slot, neighbour, payload);
            }
        }

        foreach (var sensor in Sensors.Where(sensor => sensor.Topic is not null))
        {
            routes[sensor.Topic!] = routes.GetValueOrDefault(sensor.Topic!) + ((_, payload, retained) =>
            {
                if (retained)
                {
                    sensor.ReceiveRetained(payload);
                }
                else
                {
                    sensor.Receive(payload);
                }
            });
        }
    }

    private void Hear(int slot, int sender, ReadOnlySpan<byte> packet)
    {
        Recording?.Received(RecordKind.Neighbour, sender, packet);
        Neighbourhood.Receive(slot, packet, Monotonic.Now);
    }

    private void Dispatch(string topic, ReadOnlySpan<byte> payload, bool retained) =>
        (routes.GetValueOrDefault(topic) ?? anySender)?.Invoke(topic, payload, retained);
}
