using EmbeddedObserver.Runtime.Network.Mqtt;
using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Network.Serial;
using EmbeddedObserver.Runtime.Nodes;
using EmbeddedObserver.Runtime.Nodes.Status;
using EmbeddedObserver.Runtime.Observers;
using EmbeddedObserver.Runtime.Platform;

namespace EmbeddedObserver.Runtime.Devices;

/// <summary>
/// Carries packets between the broker and a device that has its own sensors and clock, checking each on the way.
/// </summary>
internal sealed class FreeRunningBridge : IHosted, ISerialReceiver
{
    private readonly AgentDefinition agent;
    private readonly NodeOptions options;
    private readonly string path;
    private readonly Topics topics;
    private readonly SerialLine line;
    private readonly StatusPublisher status;
    private readonly Dictionary<string, Neighbour> neighbours;
    private readonly IDeviceCodec fromDevice;
    private readonly IDeviceCodec toDevice;
    private readonly JsonPayloads json;
    private readonly StepResult result;
    private double lastHeard = double.NaN;
    private double firstForwarded = double.NaN;
    private long forwardedBytes;
    private string? mismatch;
    private long? step;

    public FreeRunningBridge(SerialAddress address, AgentCode code, NodeOptions options)
    {
        if (options.RecordPath is not null || options.Sensors is not [{ Serial: null, Topic: null }])
        {
            throw new NodeSetupException(
                "a free-running device has its own sensors, so the bridge can neither bring nor record its samples");
        }

        agent = code.Agent;
        (this.options, path, topics) = (options, address.Path, new Topics(agent.DesignName, agent.Agent));
        fromDevice = code.CreateDeviceCodec();
        toDevice = code.CreateDeviceCodec();
        (json, result) = (new JsonPayloads(agent), fromDevice.Result);
        neighbours = agent.Neighbours.ToDictionary(
            number => new Topics(agent.DesignName, number).Error, number => new Neighbour(number, new Counters()));
        line = new SerialLine(address, StreamSplitter.ForFrames(), this, options.RealTimePriority);
        status = new StatusPublisher(agent, options, [.. neighbours.Keys], Forward, Status);
    }

    public Counters Counters { get; } = new();

    public void Start()
    {
        line.Start();
        status.Start();
    }

    public void Stop() => line.Stop();

    public void Dispose()
    {
        line.Dispose();
        status.Dispose();
        json.Dispose();
    }

    public void Receive(ReadOnlySpan<byte> piece)
    {
        var outcome = PacketReader.Open(piece, out var packet);
        if (outcome == Outcome.Accepted)
        {
            (mismatch, lastHeard) = (DeviceIdentity.Mismatch(path, packet.Header, agent), Monotonic.Now);
            outcome = Publish(ref packet, piece);
        }

        Counters.Count(outcome);
    }

    public NodeStatus Status()
    {
        var problems = new Dictionary<string, string?>
        {
            ["broker"] = status.Link.Problem,
            ["device"] = line.Problem ?? mismatch ?? Shortfall()
                ?? (Monotonic.Now - lastHeard < Math.Max(3, 10 * agent.SampleTime) ? null : $"{path}: the device is silent"),
            ["estimate"] = StatusText.Problem(result.Status, result.StatusOutputs, agent.Outputs),
        };
        var device = new SourceStatus { Name = path, Age = Age(lastHeard), Counters = NodeSurvey.Named(Counters) };
        return new NodeStatus
        {
            Clock = "device",
            Step = step,
            Time = step is { } number ? JsonPayloads.TimeOf(number, agent.SampleTime) : null,
            Valid = result.IsValid,
            Problems = problems.Where(problem => problem.Value is not null)
                .ToDictionary(problem => problem.Key, problem => problem.Value!),
            Sensors = [device],
            Neighbours = [.. neighbours.Values.Select(neighbour => new SourceStatus
            {
                Agent = neighbour.Agent,
                Age = Age(neighbour.LastHeard),
                Counters = NodeSurvey.Named(neighbour.Counters),
            })],
        }.Of(agent, status.Link);

        static double? Age(double since) => double.IsNaN(since) ? null : Math.Round(Monotonic.Now - since, 6);
    }

    /// <summary>By the mean traffic so far, once there has been a second of it.</summary>
    private string? Shortfall()
    {
        var steps = (Monotonic.Now - firstForwarded) / agent.SampleTime;
        return steps > Math.Max(10, 1 / agent.SampleTime)
            ? line.Address.Shortfall("the neighbours' messages", (int)(forwardedBytes / steps), agent.SampleTime)
            : null;
    }

    private Outcome Publish(ref PacketReader packet, ReadOnlySpan<byte> bytes)
    {
        var kind = packet.Header.Kind;
        var outcome = kind switch
        {
            PacketKind.Message => fromDevice.ReadMessage(ref packet),
            PacketKind.Command => CommandPacket.Read(ref packet, agent, result),
            _ => fromDevice.ReadEstimate(ref packet),
        };
        if (outcome == Outcome.Accepted)
        {
            // The packet has the step's low 32 bits. Under the system clock, the rest are those of the step that UTC is at.
            var utc = options.WallClock.UtcSeconds();
            var near = step ?? (options.Clock == ClockKind.System ? (long)(utc / agent.SampleTime) : packet.Header.Step);
            var number = near + (int)(packet.Header.Step - (uint)near);
            step = number;
            status.Link.Publish(
                kind == PacketKind.Message ? topics.Error : kind == PacketKind.Command ? topics.Command : topics.Estimate,
                kind == PacketKind.Message ? bytes
                : kind == PacketKind.Command ? json.Command(number, result)
                : json.Estimate(number, result));
        }

        return outcome;
    }

    private void Forward(string topic, ReadOnlySpan<byte> payload, bool retained)
    {
        if (neighbours.TryGetValue(topic, out var neighbour))
        {
            var outcome = toDevice.Forward(neighbour.Agent, payload, out var packet);
            if (outcome == Outcome.Accepted)
            {
                neighbour.LastHeard = Monotonic.Now;
                firstForwarded = double.MinNumber(firstForwarded, neighbour.LastHeard);
                forwardedBytes += Frame.MaxLength(packet.Length);
                outcome = line.WriteFrame(packet) ? outcome : Outcome.Overflow;
            }

            neighbour.Counters.Count(outcome);
        }
    }
}
