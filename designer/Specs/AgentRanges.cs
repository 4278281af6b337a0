namespace EmbeddedObserver.Designer.Specs;

/// <summary>Sets of agents in words.</summary>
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
}
