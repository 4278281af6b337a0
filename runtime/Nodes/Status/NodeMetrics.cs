using System.Diagnostics.Metrics;

namespace EmbeddedObserver.Runtime.Nodes.Status;

/// <summary>
/// The status as instruments of the meter "EmbeddedObserver". They cost nothing until a listener asks for them.
/// </summary>
internal sealed class NodeMetrics : IDisposable
{
    public const string MeterName = "EmbeddedObserver";

    private readonly Meter meter = new(MeterName);
    private readonly KeyValuePair<string, object?>[] identity;
    private readonly Func<NodeStatus> survey;

    public NodeMetrics(string designName, int agent, Func<NodeStatus> survey)
    {
        (identity, this.survey) = ([new("design", designName), new("agent", agent)], survey);
        Counter("eobs.steps", "{step}", status => [Of(status.Steps?.Count)]);
        Counter("eobs.step.overruns", "{step}", status => [Of(status.Steps?.Overruns)]);
        Counter("eobs.step.restarts", "{restart}", status => [Of(status.Steps?.Restarts)]);
        Gauge("eobs.step.lateness", "s", status => [Of(status.Steps?.Lateness)]);
        Gauge("eobs.step.worst_lateness", "s", status => [Of(status.Steps?.WorstLateness)]);
        Gauge("eobs.wall_clock.offset", "s", status => [Of(status.Steps?.WallClockOffset)]);
        Gauge("eobs.estimate.valid", "1", status => [Of(status.Valid == true ? 1 : 0)]);
        Gauge("eobs.problems", "{problem}", status => [Of(status.Problems?.Count)]);
        Gauge("eobs.broker.connected", "1", status => [Of(status.Online ? 1 : 0)]);
        Counter("eobs.broker.connections", "{connection}", status => [Of(status.Broker?.Connections)]);
        Counter("eobs.broker.dropped", "{message}", status => [Of(status.Broker?.Dropped)]);
        Sources("sensor", status => status.Sensors ?? []);
        Counter("eobs.sensor.skipped_commands", "{command}",
            status => (status.Sensors ?? []).Select(sensor => Of(sensor.SkippedCommands, Tag("sensor", sensor))));
        Sources("neighbour", status => status.Neighbours ?? []);
        Gauge("eobs.neighbour.step_offset", "{step}",
            status => (status.Neighbours ?? []).Select(n => Of(n.StepOffset, Tag("neighbour", n))));
    }

    public void Dispose() => meter.Dispose();

    private static KeyValuePair<string, object?> Tag(string kind, SourceStatus source) =>
        new(kind, source.Name ?? (object?)source.Agent);

    private void Sources(string kind, Func<NodeStatus, IReadOnlyList<SourceStatus>> sources)
    {
        Gauge($"eobs.{kind}.age", "s", status => sources(status).Select(source => Of(source.Age, Tag(kind, source))));
        Gauge(
            $"eobs.{kind}.test_ratio", "1", status => sources(status).Select(source => Of(source.TestRatio, Tag(kind, source))));
        Gauge($"eobs.{kind}.innovation", null, status => sources(status).SelectMany(source =>
            (source.Innovation ?? []).Select((value, output) => Of(value, Tag(kind, source), new("output", output + 1)))));
        Counter($"eobs.{kind}.outcomes", "{message}", status => sources(status).SelectMany(source =>
            source.Counters!.Select(counter => Of(counter.Value, Tag(kind, source), new("outcome", counter.Key)))));
    }

    private void Gauge(string name, string? unit, Func<NodeStatus, IEnumerable<Measurement<double>>> read) =>
        meter.CreateObservableGauge(name, () => Known(read), unit);

    private void Counter(string name, string unit, Func<NodeStatus, IEnumerable<Measurement<double>>> read) =>
        meter.CreateObservableCounter(name, () => Known(read), unit);

    private IEnumerable<Measurement<double>> Known(Func<NodeStatus, IEnumerable<Measurement<double>>> read) =>
        read(survey()).Where(measurement => !double.IsNaN(measurement.Value));

    private Measurement<double> Of(double? value, params KeyValuePair<string, object?>[] tags) =>
        new(value ?? double.NaN, identity.Concat(tags));
}
