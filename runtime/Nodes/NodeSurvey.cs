using System.Text.Json;
using EmbeddedObserver.Runtime.Network.Mqtt;
using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Nodes.Clocks;
using EmbeddedObserver.Runtime.Nodes.Status;
using EmbeddedObserver.Runtime.Observers;
using EmbeddedObserver.Runtime.Platform;
using EmbeddedObserver.Runtime.Sensors;
using static System.FormattableString;

namespace EmbeddedObserver.Runtime.Nodes;

/// <summary>Reads a node's status off its parts, on any thread but the step thread.</summary>
internal static class NodeSurvey
{
    /// <summary>So many of a neighbour's messages in a row must miss their step before that is a problem.</summary>
    private const int AstrayMessages = 5;

    private static readonly string[] CounterNames =
        [.. Enum.GetNames<Outcome>().Select(JsonNamingPolicy.SnakeCaseLower.ConvertName)];

    public static NodeStatus Of(Node node)
    {
        var (agent, steps) = (node.Observer.Agent, node.Loop.Statistics);
        var count = steps.Count;
        SourceStatus[] sensors = [.. node.Sensors.Select(sensor => Of(sensor, node.Observer.Health))];
        SourceStatus[] neighbours =
        [
            .. from neighbour in node.Neighbourhood.Present
               orderby neighbour.Agent
               select node.Observer.Health.OfNeighbour(Of(neighbour), neighbour.Slot),
        ];
        var wallClockOffset = (node.Clock as SystemClock)?.WallClockOffset;
        return new NodeStatus
        {
            Clock = node.Options.Clock == ClockKind.Sensor ? "sensor" : "system",
            Step = count > 0 ? steps.StepAt(count) : null,
            Time = count > 0 ? JsonPayloads.TimeOf(steps.StepAt(count), agent.SampleTime) : null,
            Valid = steps.IsValid,
            Problems = Problems(node, wallClockOffset).Where(problem => problem.Text is not null)
                .ToDictionary(p => p.Key, p => p.Text!),
            Counters = CounterNames.ToDictionary(
                name => name, name => sensors.Concat(neighbours).Sum(source => source.Counters![name])),
            Steps = new StepStatus(
                count, Seconds(steps.Lateness) ?? 0, Seconds(steps.WorstLateness) ?? 0, steps.Overruns, steps.Restarts,
                Seconds(wallClockOffset)),
            Sensors = sensors,
            Neighbours = neighbours,
        }.Of(agent, node.Link);
    }

    /// <summary>Adds what every status has: whose it is, and the state of the link.</summary>
    public static NodeStatus Of(this NodeStatus status, AgentDefinition agent, MqttLink link) => status with
    {
        Online = link.IsConnected,
        Agent = agent.Agent,
        Fingerprint = Invariant($"{agent.Fingerprint:x8}"),
        Broker = new BrokerStatus(link.IsConnected, link.Connections, link.Dropped),
    };

    public static Dictionary<string, long> Named(Counters counters) =>
        CounterNames.Index().ToDictionary(name => name.Item, name => counters[(Outcome)name.Index]);

    /// <summary>For how many steps a source or neighbour may be silent before that is a problem.</summary>
    public static double QuietSteps(double sampleTime) => Math.Max(10, 3 / sampleTime);

    private static SourceStatus Of(SensorSource sensor, IObserverHealth health)
    {
        var age = Seconds(Monotonic.Now - sensor.LastHeard);
        var status = new SourceStatus
        {
            Name = sensor.Name,
            Age = age,
            SkippedCommands = sensor.Commands?.Skipped,
            Counters = Named(sensor.Counters),
        };
        return health.OfSensor(status, sensor.Channels);
    }

    private static SourceStatus Of(Neighbour neighbour) => new()
    {
        Agent = neighbour.Agent,
        Age = Seconds(Monotonic.Now - neighbour.LastHeard),
        StepOffset = double.IsNaN(neighbour.LastHeard) ? null : neighbour.StepOffset,
        Counters = Named(neighbour.Counters),
    };

    private static IEnumerable<(string Key, string? Text)> Problems(Node node, double? wallClockOffset)
    {
        var (agent, steps) = (node.Observer.Agent, node.Loop.Statistics);
        var h = agent.SampleTime;
        var quietSteps = QuietSteps(h);
        var messageSteps = node.Observer.Inbox.MessageSteps;
        double? latency = node.Options.Clock == ClockKind.System ? node.Options.LatencyFor(h) : null;
        yield return ("broker", node.Link.Problem);
        yield return ("device", node.Observer.Health.DeviceProblem);
        yield return ("recording", node.Recording?.Problem);
        yield return ("scheduling", node.SchedulingProblem);
        yield return ("command", steps.IsFallingBack
            ? "the command is the fallback: the estimate is not valid, or no reference has come"
            : null);
        yield return ("overrun", wallClockOffset is not null && steps.Lateness > Math.Max(h, 0.1)
            ? Invariant($"steps begin {steps.Lateness:0.###} s late")
            : null);
        yield return ("wall_clock", Math.Abs(wallClockOffset ?? 0) > Math.Max(h, 0.1)
            ? Invariant($"the wall clock has moved by {wallClockOffset:0.###} s; restart the node to number its steps from it")
            : null);
        foreach (var (index, sensor) in node.Sensors.Index())
        {
            yield return (Invariant($"sensor {index + 1}"), Describe(sensor, latency));
            yield return (Invariant($"commands {index + 1}"), sensor.Commands?.Problem(node.Observer.Result.HasCommand));
            yield return (Invariant($"estimates {index + 1}"), sensor.Estimates?.Problem);
        }

        foreach (var problem in node.Observer.Health.Problems())
        {
            yield return problem;
        }

        foreach (var neighbour in node.Neighbourhood.Present)
        {
            yield return (Invariant($"neighbour {neighbour.Agent}"), Describe(neighbour, h, quietSteps, messageSteps));
        }
    }

    private static string? Describe(SensorSource sensor, double? latency) => sensor.Line?.Problem
        ?? (sensor.FormatProblem is { } cause ? $"{sensor.Name}: {cause}" : null)
        ?? sensor.Missed?.Problem(sensor.Name, latency)
        ?? Unreadable(sensor);

    private static string? Unreadable(SensorSource sensor) =>
        sensor.Counters[Outcome.Accepted] == 0 && sensor.Counters[Outcome.Malformed] + sensor.Counters[Outcome.Corrupt] >= 10
            ? $"{sensor.Name} sends nothing that can be read; check its format, its baud rate and the number of its values"
            : null;

    private static string? Describe(Neighbour neighbour, double h, double quietSteps, int messageSteps) => neighbour switch
    {
        { LastRefusal: Outcome.WrongDesign } => Invariant($"agent {neighbour.Agent} runs another design"),
        { Astray: >= AstrayMessages } when Monotonic.Now - neighbour.LastHeard < quietSteps * h => neighbour.StepOffset is 0 or -1
            ? Invariant($"the messages of agent {neighbour.Agent} come too late: the clocks disagree, or the link is too slow")
            : Invariant(
                $"the clocks disagree: the messages of agent {neighbour.Agent} are {Math.Abs(neighbour.StepOffset * h):0.###} s ")
                + (neighbour.StepOffset > 0 ? "ahead" : "behind"),
        _ when neighbour.Misses > Math.Max(3, quietSteps / messageSteps) => Invariant($"agent {neighbour.Agent} is silent"),
        _ => null,
    };

    private static double? Seconds(double? value) =>
        value is { } seconds && double.IsFinite(seconds) ? Math.Round(seconds, 6) : null;
}
