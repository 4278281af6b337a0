using System.Globalization;
using System.Text.RegularExpressions;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Hil.Signals;
using EmbeddedObserver.Logs;

namespace EmbeddedObserver.Hil.Replay;

/// <summary>The column in which an agent measures a neighbour's output less its own.</summary>
/// <param name="Agent">Who measures.</param>
/// <param name="Neighbour">Who is measured.</param>
/// <param name="Column">Its name.</param>
/// <param name="IsOptional">Whether the name comes from a pattern, which the log need not have for every link.</param>
internal sealed record EdgeColumn(int Agent, int Neighbour, string Column, bool IsOptional = false);

/// <summary>Reads what <c>--relative</c> is given: a pattern with {i} and {j}, or a list such as <c>2-1:G2,1-3:G1</c>.</summary>
internal static partial class EdgeColumns
{
    public static List<EdgeColumn> Parse(string entry, FleetLayout layout)
    {
        if (!entry.Contains("{j}", StringComparison.OrdinalIgnoreCase))
        {
            return [.. entry.Split(',', StringSplitOptions.TrimEntries).Select(item => Listed(item, layout))];
        }

        return [.. Enumerable.Range(0, layout.Links).Select(link =>
        {
            var (agent, neighbour) = (layout.Owner(link), layout.Neighbour(link));
            var column =
                AgentPattern.Fill(entry.Trim(), agent).Replace("{j}", $"{neighbour}", StringComparison.OrdinalIgnoreCase);
            return new EdgeColumn(agent, neighbour, column, IsOptional: true);
        })];
    }

    private static EdgeColumn Listed(string item, FleetLayout layout)
    {
        if (Pair().Match(item) is not { Success: true } match)
        {
            throw new InputException(
                $"--relative '{item}': write a pattern such as 'Gap{{i}}_{{j}}', " +
                "or '1-3:COLUMN' for what agent 1 measures of agent 3");
        }

        var agent = int.Parse(match.Groups[1].ValueSpan, CultureInfo.InvariantCulture);
        var neighbour = int.Parse(match.Groups[2].ValueSpan, CultureInfo.InvariantCulture);
        return agent >= 1 && agent <= layout.Agents && layout.LinkOf(agent, neighbour) >= 0
            ? new EdgeColumn(agent, neighbour, match.Groups[3].Value)
            : throw new InputException($"--relative: agents {agent} and {neighbour} are not neighbours in the design");
    }

    [GeneratedRegex(@"^([0-9]{1,7})\s*[-–]\s*([0-9]{1,7})\s*[:=]\s*(.+)$")]
    private static partial Regex Pair();
}
