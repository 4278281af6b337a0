using static System.FormattableString;

namespace EmbeddedObserver.Cli.Commands.Nodes;

/// <summary>
/// One screen of <c>eobs watch</c>: a row for each agent, then the problems in words. Where a row is too long, health comes first
/// and the estimates get a table of their own, as far as there are lines left.
/// </summary>
internal static class FleetTable
{
    private const int MostStates = 4;

    /// <summary>The title, the header, the line for agents not shown, the gaps between them, and the cursor's line.</summary>
    private const int FixedLines = 6;

    /// <param name="title">The design and the broker.</param>
    /// <param name="states">The names of the states.</param>
    /// <param name="agents">The fleet.</param>
    /// <param name="height">How many lines there is room for; agents in trouble come first when that is too few.</param>
    /// <param name="width">And how many columns.</param>
    public static IEnumerable<string> Lines(
        string title, IReadOnlyList<string> states, IReadOnlyList<AgentView> agents, int height, int width)
    {
        var problems = agents.Where(agent => agent.IsOnline)
            .SelectMany(agent => (agent.Status!.Problems?.Values ?? []).Select(text => Invariant($"agent {agent.Agent}: {text}")))
            .SelectMany(problem => Wrap(problem, width)).Take(height / 3).ToList();
        var room = Math.Max(1, height - problems.Count - FixedLines);
        var shown = agents.OrderBy(agent => agents.Count > room && agent.IsWell).Take(room).ToList();
        List<FleetColumn> estimates = [FleetColumn.Step, .. states.Take(MostStates).Select(FleetColumn.State)];
        var rows = Rows([FleetColumn.Agent, FleetColumn.Status, .. estimates, .. FleetColumn.Health], shown, gap: 3);
        var isSplit = rows[0].Length > width;
        if (isSplit)
        {
            rows = Narrowed([FleetColumn.Agent, FleetColumn.Status, .. FleetColumn.Health], shown, width);
        }

        var online = Invariant($"{agents.Count(agent => agent.IsOnline)} of {agents.Count} agents online");
        List<string> lines = [Terminal.Bold(Fit($"{title}: {online}")), "", Fit(rows[0])];
        lines.AddRange(shown.Zip(rows.Skip(1), (agent, row) => Coloured(agent, Fit(row))));
        if (agents.Count > shown.Count)
        {
            lines.Add(Invariant($"  and {agents.Count - shown.Count} more"));
        }

        var estimated = shown.Where(agent => agent.IsOnline).Take(room - shown.Count - 2).ToList();
        if (isSplit && estimated.Count > 0)
        {
            lines.Add("");
            lines.AddRange(Narrowed([FleetColumn.Agent, .. estimates], estimated, width).Select(Fit));
        }

        return problems.Count > 0 ? [.. lines, "", .. problems.Select(Fit)] : lines;

        // What comes from the broker must not be able to steer the terminal.
        string Fit(string line) => string.Concat(line.Take(width).Select(letter => char.IsControl(letter) ? '?' : letter));
    }

    /// <summary>Breaks a text between words, and indents it.</summary>
    public static IEnumerable<string> Wrap(string text, int width)
    {
        var line = " ";
        foreach (var word in text.Split(' '))
        {
            if (line.Length + 1 + word.Length > width && line.Trim().Length > 0)
            {
                yield return line;
                line = "   ";
            }

            line += $" {word}";
        }

        yield return line;
    }

    private static string Coloured(AgentView agent, string row) =>
        agent.IsWell ? row : agent.IsOnline ? Terminal.Yellow(row) : Terminal.Red(row);

    /// <summary>Closes the gaps, and then leaves out columns from the right, so that no number is cut short.</summary>
    private static List<string> Narrowed(List<FleetColumn> columns, List<AgentView> agents, int width)
    {
        for (var gap = 3; gap >= 1; gap--)
        {
            var rows = Rows(columns, agents, gap);
            if (rows[0].Length <= width || (gap == 1 && columns.Count == 1))
            {
                return rows;
            }
        }

        return Narrowed(columns[..^1], agents, width);
    }

    /// <summary>The header, which is as long as any row, and a row per agent.</summary>
    private static List<string> Rows(List<FleetColumn> columns, List<AgentView> agents, int gap)
    {
        using var table = new StringWriter();
        var cells = agents.Select(agent => columns.ConvertAll(column => column.Cell(agent)));
        TextTable.Write(table, cells.Prepend(columns.ConvertAll(column => column.Title)), gap);
        return [.. table.ToString().Split(table.NewLine)[..^1]];
    }
}
