using System.Globalization;
using EmbeddedObserver.Runtime.Nodes.Status;

namespace EmbeddedObserver.Cli.Commands.Nodes;

/// <summary>One screen of <c>eobs watch</c>: a row for each agent, then the problems in words.</summary>
internal static class FleetTable
{
    private const int MostStates = 4;

    private static readonly string[] Refusals =
        ["corrupt", "oversized", "malformed", "wrong_version", "wrong_design", "stranger", "duplicate", "stale", "future",
            "non_finite", "overflow"];

    /// <param name="title">The design and the broker.</param>
    /// <param name="states">The names of the states.</param>
    /// <param name="agents">The fleet.</param>
    /// <param name="height">How many lines there is room for; agents in trouble come first when that is too few.</param>
    /// <param name="width">And how many columns.</param>
    public static IEnumerable<string> Lines(
        string title, IReadOnlyList<string> states, IReadOnlyList<AgentView> agents, int height, int width)
    {
        var problems = agents.Where(IsOnline)
            .SelectMany(agent => (agent.Status!.Problems?.Values ?? []).Select(text => $"  agent {agent.Agent}: {text}"))
            .Take(height / 3).ToList();
        var room = Math.Max(1, height - problems.Count - 6);
        var shown = agents.OrderBy(agent => agents.Count > room && IsWell(agent)).Take(room).ToList();
        string[] header = ["agent", "status", "step", .. states.Take(MostStates), "sample age", "neighbours", "test ratio",
            "gated", "dropped", "late"];
        using var table = new StringWriter();
        TextTable.Write(table, shown.Select(agent => Row(agent, Math.Min(states.Count, MostStates))).Prepend(header));
        var rows = table.ToString().Split(table.NewLine)[..^1].Select(Fit).ToList();
        return
        [
            Terminal.Bold(Fit($"{title}: {agents.Count(IsOnline)} of {agents.Count} agents online")),
            "",
            rows[0],
            .. shown.Zip(
                rows.Skip(1), (agent, row) => IsWell(agent) ? row : IsOnline(agent) ? Terminal.Yellow(row) : Terminal.Red(row)),
            .. agents.Count > shown.Count ? new[] { $"  and {agents.Count - shown.Count} more" } : [],
            .. problems.Count > 0 ? problems.Select(Fit).Prepend("") : [],
        ];

        // What comes from the broker must not be able to steer the terminal.
        string Fit(string line) => string.Concat(line.Take(width).Select(letter => char.IsControl(letter) ? '?' : letter));
    }

    private static bool IsOnline(AgentView agent) => agent.Status is { Online: true };

    private static bool IsWell(AgentView agent) =>
        agent.Status is { Online: true, Valid: not false, Problems: null or { Count: 0 } };

    private static string[] Row(AgentView agent, int states)
    {
        var number = agent.Agent.ToString(CultureInfo.InvariantCulture);
        if (agent.Status is not { Online: true } status)
        {
            return [number, agent.Status is null ? "unseen" : "offline"];
        }

        var (sensors, neighbours) =
            (status.Sensors?.OfType<SourceStatus>().ToList() ?? [], status.Neighbours?.OfType<SourceStatus>().ToList() ?? []);
        var heard = neighbours.Count(
            neighbour => neighbour.Age is not null && status.Problems?.ContainsKey($"neighbour {neighbour.Agent}") != true);
        return
        [
            number,
            IsWell(agent) ? "ok" : status.Valid == false ? "no estimate" : "degraded",
            Text(status.Step, "0"),
            .. Enumerable.Range(0, states).Select(state => Text(agent.State.ElementAtOrDefault(state), "0.000")),
            Text(sensors.Max(sensor => sensor.Age), "0.00' s'"),
            $"{heard}/{neighbours.Count}",
            Text(sensors.Max(sensor => sensor.TestRatio), "0.00"),
            Text(status.Counters?.GetValueOrDefault("gated"), "0"),
            Text(status.Counters is { } counters ? Refusals.Sum(name => (double)counters.GetValueOrDefault(name)) : null, "0"),
            Text(1000 * status.Steps?.Lateness, "0.0' ms'"),
        ];
    }

    private static string Text(double? value, string format) =>
        value?.ToString(Math.Abs(value.Value) < 1e15 ? format : "G3", CultureInfo.InvariantCulture) ?? "-";
}
