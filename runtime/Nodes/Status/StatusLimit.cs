using static System.FormattableString;

namespace EmbeddedObserver.Runtime.Nodes.Status;

/// <summary>Keeps the status of a hub with thousands of neighbours within what brokers and clients take.</summary>
internal static class StatusLimit
{
    public const int MaxBytes = 60_000;

    /// <summary>How many neighbours a shortened status lists.</summary>
    public const int MostListed = 32;

    /// <summary>A neighbour's counters alone take more.</summary>
    private const int LeastBytesPerNeighbour = 200;

    /// <summary>The whole status if it fits, and otherwise one that lists only some neighbours, those in trouble first.</summary>
    public static byte[] ToJson(NodeStatus status)
    {
        var neighbours = status.Neighbours ?? [];
        if (neighbours.Count * LeastBytesPerNeighbour < MaxBytes && status.ToJson() is { Length: <= MaxBytes } whole)
        {
            return whole;
        }

        var ordered = neighbours.OrderBy(neighbour => !status.HasProblemWith(neighbour)).ToList();
        var unlisted = ordered.Skip(MostListed).ToList();
        var problems = status.Problems?.ToDictionary() ?? [];
        var unlistedProblems = 0;
        foreach (var neighbour in unlisted)
        {
            unlistedProblems += problems.Remove(NodeStatus.ProblemKeyOf(neighbour)) ? 1 : 0;
        }

        if (unlistedProblems > 0)
        {
            problems["neighbours"] = Invariant($"{unlistedProblems} more neighbours have a problem");
        }

        var shortened = status with
        {
            Problems = problems,
            Neighbours = [.. ordered.Take(MostListed).OrderBy(neighbour => neighbour.Agent)],
            UnlistedNeighbours = new UnlistedStatus(unlisted.Count, unlisted.Count(status.Hears)),
        };
        return shortened.ToJson();
    }
}
