using EmbeddedObserver.Designer;
using EmbeddedObserver.Logs.Text;

namespace EmbeddedObserver.Logs;

/// <summary>Collects the ids of a table with a row per agent and time, and gives them to the agents.</summary>
internal sealed class IdRoster(string path, LogRequest request)
{
    private const int MostListed = 20;

    private readonly List<string> seen = [];

    /// <summary>Takes note of a new id, and tells whether its rows may be needed.</summary>
    public bool Admit(string id)
    {
        seen.Add(id);
        return request.IdColumn is null ||
            (request.Ids is null ? seen.Count <= request.Agents : request.Ids.Any(typed => AgentIds.Matches(typed, id)));
    }

    /// <summary>The agents that have rows, with their ids.</summary>
    /// <param name="notes">Receives what was assumed and left out.</param>
    public List<(int Agent, string Id)> Assign(List<LogNote> notes)
    {
        if (request.Ids is null && seen.Count > request.Agents)
        {
            throw new InputException(
                $"{path}: column '{request.IdColumn}' has {seen.Count} ids, but the design has {request.Agents} agents; " +
                $"choose among {Quoted.List(AgentIds.Sorted(seen))} with --ids");
        }

        var ids = request.Ids?.Select(Find).ToArray() ?? AgentIds.Assign(seen, request.Agents);
        List<(int Agent, string Id)> assigned = [.. ids.Select((id, i) => (i + 1, id!)).Where(pair => pair.Item2 is not null)];
        if (assigned.CountBy(pair => pair.Id).FirstOrDefault(id => id.Value > 1).Key is { } twice)
        {
            throw new InputException($"--ids gives {Quoted.Of(twice)} to two agents");
        }

        if (request.Ids is null && assigned.Exists(pair => !AgentIds.Matches($"{pair.Agent}", pair.Id)))
        {
            var pairs = assigned.Take(MostListed).Select(pair => $"{pair.Agent} is {Quoted.Of(pair.Id)}");
            var more = assigned.Count > MostListed ? " and so on" : "";
            notes.Add(new LogNote(path, "ids", assigned.Count, null, $"agent {string.Join(", ", pairs)}{more} (see --ids)"));
        }

        if (seen.Except(ids).OfType<string>().ToList() is [_, ..] unused)
        {
            notes.Add(new LogNote(path, "unused_ids", unused.Count, null, $"the rows of {Quoted.List(unused)} are not used"));
        }

        if (Enumerable.Range(1, ids.Length).Where(agent => ids[agent - 1] is null).ToList() is [_, ..] absent)
        {
            var agents = $"{(absent.Count == 1 ? "agent" : "agents")} {string.Join(", ", absent.Take(MostListed))}";
            var more = absent.Count > MostListed ? $" and {absent.Count - MostListed} more" : "";
            notes.Add(new LogNote(path, "absent_agents", absent.Count, null, $"has no rows for {agents}{more}"));
        }

        return assigned;
    }

    private string? Find(string typed)
    {
        if (typed is "" or "-")
        {
            return null;
        }

        return seen.Find(id => id == typed) ?? seen.Find(id => AgentIds.Matches(typed, id)) ?? throw new InputException(
            $"{path}: column '{request.IdColumn}' has no id '{typed}'; " +
            new ColumnNames(AgentIds.Sorted(seen)).Suggestion(typed, "ids"));
    }
}
