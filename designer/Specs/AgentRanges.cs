namespace EmbeddedObserver.Designer.Specs;

/// <summary>Sets of agents in words.</summary>
internal static class AgentRanges
{
    private const int MostRanges = 6;

    /// <summary>"agent 3", or "agents 1, 4-50". A long list is cut short and counted.</summary>
    public static string Describe(IEnumerable<int> agents)
    {
        int[] sorted = [.. agents.Distinct().Order()];
        string[] ranges = [.. sorted.Index().GroupBy(agent => agent.Item - agent.Index, agent => agent.Item)
            .Select(run => run.Count() == 1 ? $"{run.First()}" : $"{run.First()}-{run.Last()}")];
        var rest = ranges.Length > MostRanges ? $", … ({sorted.Length} in all)" : "";
        return $"{(sorted.Length == 1 ? "agent" : "agents")} {string.Join(", ", ranges.Take(MostRanges))}{rest}";
    }
}
