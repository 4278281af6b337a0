namespace EmbeddedObserver.Hil.Signals;

/// <summary>Names agents as a scenario does.</summary>
internal static class AgentList
{
    /// <summary>Ascending numbers, with each run of three or more as a range: "1, 2, 5-9".</summary>
    public static string Ranges(IReadOnlyList<int> agents)
    {
        var parts = new List<string>();
        for (var first = 0; first < agents.Count;)
        {
            var last = first;
            while (last + 1 < agents.Count && agents[last + 1] == agents[last] + 1)
            {
                last++;
            }

            var isRange = last - first >= 2;
            parts.Add(isRange ? $"{agents[first]}-{agents[last]}" : $"{agents[first]}");
            first = isRange ? last + 1 : first + 1;
        }

        return string.Join(", ", parts);
    }

    /// <summary>"agent 3" or "agents 1, 2, 5-9"; only their number where that would not fit into a table's cell.</summary>
    public static string Brief(IReadOnlyList<int> agents)
    {
        var ranges = Ranges(agents);
        return agents.Count == 1 ? $"agent {ranges}"
            : ranges.Length is > 0 and <= 30 ? $"agents {ranges}"
            : $"{agents.Count} agents";
    }
}
