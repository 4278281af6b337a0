using System.Globalization;
using System.Text;
using EmbeddedObserver.Runtime.Kalman;
using EmbeddedObserver.Runtime.Kalman.Samples;
using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Nodes.Clocks;
using EmbeddedObserver.Runtime.Observers;
using EmbeddedObserver.Runtime.Sensors;

namespace EmbeddedObserver.Runtime.Tests.Kalman;

/// <summary>A node's way from one source's bytes to each step's samples, without threads or a clock.</summary>
internal sealed class SamplePath
{
    private readonly SampleList taken = new();
    private readonly SampleFaults faults;
    private readonly SensorTimeline timeline;

    public SamplePath(KalmanAgentDefinition? definition = null, string? sensor = null, SampleTiming timing = SampleTiming.Stamp)
    {
        Table = new SensorTable(definition ?? TestTruck.Definition, TestTruck.Shape);
        faults = new SampleFaults(Table, TestTruck.Shape);
        Layout = new NamedLayout(Table, sensor, faults);
        Queue = new SampleQueue(Table, TestTruck.Shape.HistorySteps, window: 200, [(timing, Counters)], faults, taken);
        timeline = Queue.CreateTimeline();
    }

    public SensorTable Table { get; }

    public NamedLayout Layout { get; }

    public SampleQueue Queue { get; }

    public Counters Counters { get; } = new();

    public string Problems => string.Join("; ", faults.Problems().Select(problem => problem.Text).OfType<string>());

    /// <summary>The steps that these payloads give under the sensor clock, each with its samples.</summary>
    public List<string> Json(params string[] payloads) => Steps(Layout.CreateJsonParser(), payloads);

    public List<string> Steps(SampleParser parser, params string[] pieces) =>
        Steps(parser, pieces.Select(Encoding.UTF8.GetBytes));

    public List<string> Steps(SampleParser parser, IEnumerable<byte[]> pieces)
    {
        parser.Deliver = sample => Queue.OfferToTimeline(timeline, sample, arrival: 0);
        foreach (var piece in pieces)
        {
            parser.Receive(piece);
        }

        var tick = new TimedSample(1);
        var steps = new List<string>();
        while (timeline.Next(tick, now: 0) is { } next)
        {
            steps.Add(Take(next.Step, tick));
        }

        return steps;
    }

    /// <summary>As "12: radar@0.1 of 1 = 8 -0.2 ± 0.1 0.1".</summary>
    public string Take(long step, TimedSample? tick = null)
    {
        Queue.Take(step, tick ?? new TimedSample(1));
        return $"{step}:{string.Join(',', Enumerable.Range(0, taken.Count).Select(index => Describe(taken[index])))}";
    }

    private static string Text(ReadOnlySpan<double> values) =>
        string.Join(' ', values.ToArray().Select(value => Math.Round(value, 6).ToString(CultureInfo.InvariantCulture)));

    private string Describe(KalmanSample sample) =>
        $" {Table.WithIndex(sample.Sensor)!.Name}@{Text([sample.Time])}{(sample.Other == 0 ? "" : $" of {sample.Other}")}"
        + $" = {Text(sample.Values)}{(sample.Std.IsEmpty ? "" : $" ± {Text(sample.Std)}")}";
}
