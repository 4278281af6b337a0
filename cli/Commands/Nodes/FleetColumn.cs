using System.Globalization;
using EmbeddedObserver.Runtime.Nodes.Status;
using static System.FormattableString;

namespace EmbeddedObserver.Cli.Commands.Nodes;

/// <summary>One column of <c>eobs watch</c>; docs/deploy-fleet.md explains each.</summary>
internal sealed record FleetColumn(string Title, Func<AgentView, string> Cell)
{
    private static readonly string[] Refusals =
        ["corrupt", "oversized", "malformed", "wrong_version", "wrong_design", "stranger", "duplicate", "stale", "future",
            "non_finite", "overflow"];

    public static FleetColumn Agent { get; } = new("agent", agent => Text(agent.Agent, "0"));

    public static FleetColumn Status { get; } = new("status", agent => agent.Status switch
    {
        null => "unseen",
        { Online: false } => "offline",
        { Valid: false } => agent.State.Any(value => value is not null) ? "not valid" : "no estimate",
        _ => agent.IsWell ? "ok" : "degraded",
    });

    public static FleetColumn Step { get; } = OfStatus("step", status => Text(status.Step, "0"));

    public static IReadOnlyList<FleetColumn> Health { get; } =
    [
        OfStatus("sample age", status => Text(Listed(status.Sensors).Max(sensor => sensor.Age), "0.00' s'")),
        OfStatus("neighbours", Neighbours),
        OfStatus("test ratio", status => Text(Listed(status.Sensors).Max(sensor => sensor.TestRatio), "0.00", exactBelow: 1e6)),
        OfStatus("gated", status => Count(status.Counters?.GetValueOrDefault("gated"))),
        OfStatus("dropped", status => Count(
            status.Counters is { } counters ? Refusals.Sum(name => (double)counters.GetValueOrDefault(name)) : null)),
        OfStatus("late", status => status.Steps?.Lateness is { } seconds and >= 1
            ? Text(seconds, "0.0' s'")
            : Text(1000 * status.Steps?.Lateness, "0.0' ms'")),
    ];

    public static FleetColumn State(string name, int index) => new(name, agent =>
    {
        var value = Text(agent.State.ElementAtOrDefault(index), "0.000");
        var std = agent.Std.ElementAtOrDefault(index);
        return !agent.IsOnline ? "" : std is null ? value : $"{value} ±{Text(std, "0.000", exactBelow: 1000)}";
    });

    private static FleetColumn OfStatus(string title, Func<NodeStatus, string> cell) =>
        new(title, agent => agent.IsOnline ? cell(agent.Status!) : "");

    /// <summary>A status comes from the broker, and its lists may hold nulls.</summary>
    private static IEnumerable<SourceStatus> Listed(IReadOnlyList<SourceStatus>? sources) =>
        sources?.OfType<SourceStatus>() ?? [];

    private static string Neighbours(NodeStatus status)
    {
        var heard = Listed(status.Neighbours).LongCount(status.Hears) + (status.UnlistedNeighbours?.Heard ?? 0);
        var all = Listed(status.Neighbours).LongCount() + (status.UnlistedNeighbours?.Count ?? 0);
        return Invariant($"{heard}/{all}");
    }

    private static string Count(double? count) => count switch
    {
        >= 1e7 => Text(count / 1e6, "0'M'"),
        >= 1e5 => Text(count / 1e3, "0'k'"),
        _ => Text(count, "0"),
    };

    private static string Text(double? value, string format, double exactBelow = 1e15) =>
        value?.ToString(Math.Abs(value.Value) < exactBelow ? format : "G3", CultureInfo.InvariantCulture) ?? "-";
}
