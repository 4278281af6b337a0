using System.Collections.Concurrent;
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
    /// <summary>So many agents of an open fleet are passed on at a time.</summary>
    private const int MostSenders = 256;

    /// <summary>After so many silent seconds, an agent of an open fleet has left.</summary>
    private const double DepartedAfter = 10;

    private readonly AgentDefinition agent;
    private readonly NodeOptions options;
    private readonly string path;
    private readonly Topics topics;
    private readonly SerialLine line;
    private readonly StatusPublisher status;
    private readonly ConcurrentDictionary<string, Neighbour> neighbours = [];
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
        foreach (var number in toDevice.HearsAll ? [] : agent.Neighbours)
        {
            neighbours[new Topics(agent.DesignName, number).Error] = new Neighbour(number, new Counters());
        }

        string[] subscriptions = toDevice.HearsAll ? [Topics.OfAll(agent.DesignName).Error] : [.. neighbours.Keys];
        line = new SerialLine(address, StreamSplitter.ForFrames(), this, options.RealTimePriority);
        status = new StatusPublisher(agent, options, subscriptions, Forward, Status);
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
        foreach (var (key, text) in fromDevice.Problems())
        {
            problems[key] = text;
        }

        var present = neighbours.Values.Where(neighbour => !HasLeft(neighbour)).OrderBy(neighbour => neighbour.Agent);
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
            Neighbours = [.. present.Select(neighbour => new SourceStatus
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
        var kind = DeviceAnswers.Of(packet.Header.Kind);
        var outcome = kind switch
        {
            DeviceAnswer.Message => fromDevice.ReadMessage(ref packet),
            DeviceAnswer.Command => CommandPacket.Read(ref packet, agent, result),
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
                kind == DeviceAnswer.Message ? topics.Error : kind == DeviceAnswer.Command ? topics.Command : topics.Estimate,
                kind == DeviceAnswer.Message ? bytes
                : kind == DeviceAnswer.Command ? json.Command(number, result)
                : json.Estimate(number, result));
        }

        return outcome;
    }

    private bool HasLeft(Neighbour neighbour) => toDevice.HearsAll && !(Monotonic.Now - neighbour.LastHeard < DepartedAfter);

    /// <summary>The newcomer that a topic belongs to; null outside an open fleet, and while there is no room.</summary>
    private Neighbour? Admit(string topic)
    {
        var sender = Topics.AgentOf(topic);
        if (!toDevice.HearsAll || sender <= 0 || sender == agent.Agent)
        {
            return null;
        }

        foreach (var departed in neighbours.Where(entry => HasLeft(entry.Value)))
        {
            neighbours.TryRemove(departed);
        }

        return neighbours.Count < MostSenders ? neighbours[topic] = new Neighbour(sender, new Counters()) : null;
    }

    private void Forward(string topic, ReadOnlySpan<byte> payload, bool retained)
    {
        if ((neighbours.GetValueOrDefault(topic) ?? Admit(topic)) is { } neighbour)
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
