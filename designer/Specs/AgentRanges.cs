using System.Globalization;
using EmbeddedObserver.Files.Documents;

namespace EmbeddedObserver.Designer.Specs;

/// <summary>Sets of agents in words and in files.</summary>
internal static class AgentRanges
{
    private const int MostRanges = 6;

    /// <summary>The first and last of each run of ascending numbers.</summary>
    public static IEnumerable<int[]> Of(IEnumerable<int> sorted) =>
        sorted.Index().GroupBy(agent => agent.Item - agent.Index, agent => agent.Item)
            .Select(run => (int[])[run.First(), run.Last()]);

    /// <summary>"agent 3", or "agents 1, 4-50". A long list is cut short and counted.</summary>
    public static string Describe(IEnumerable<int> agents)
    {
        int[] sorted = [.. agents.Distinct().Order()];
        string[] ranges = [.. Of(sorted).Select(run => run[0] == run[1] ? $"{run[0]}" : $"{run[0]}-{run[1]}")];
        var rest = ranges.Length > MostRanges ? $", … ({sorted.Length} in all)" : "";
        return $"{(sorted.Length == 1 ? "agent" : "agents")} {string.Join(", ", ranges.Take(MostRanges))}{rest}";
    }

    /// <summary>Agents' numbers and ranges such as "2-50"; null for "all".</summary>
    public static IReadOnlySet<int>? AsAgents(this Entry entry, int agents)
    {
        if (entry.Is("all"))
        {
            return null;
        }

        var ranges = entry.AsList().SelectMany(item => item.IsText
            ? item.AsText().Split(',').Select(range => Range(item, range, agents))
            : [Range(item, item.Describe(), agents)]);
        var listed = new SortedSet<int>();
        foreach (var (first, last) in ranges.Order())
        {
            for (var agent = Math.Max(first, listed.Max + 1); agent <= last; agent++)
            {
                listed.Add(agent);
            }
        }

        return listed.Count > 0 ? listed : throw entry.Error("is empty; leave it out for all agents, or remove the sensor");
    }

    private static (int First, int Last) Range(Entry item, string text, int agents)
    {
        int[] ends =
            [.. text.Split('-', '–').Select(end => int.TryParse(end, CultureInfo.InvariantCulture, out var at) ? at : 0)];
        return ends.Length <= 2 && ends[0] >= 1 && ends[0] <= ends[^1] && ends[^1] <= agents
            ? (ends[0], ends[^1])
            : throw item.Error($"has {item.Describe()}, but takes numbers from 1 to {agents} and ranges such as \"1-{agents}\"");
    }
}
