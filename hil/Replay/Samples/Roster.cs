using System.Globalization;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.Graphs;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Files.Documents;
using EmbeddedObserver.Logs;

namespace EmbeddedObserver.Hil.Replay.Samples;

/// <summary>
/// Which agent or landmark each id of a log stands for. An open fleet's log may have any ids, and more of them than the spec
/// has agents; they run as agents 1 to N, with the landmarks moved above them.
/// </summary>
internal sealed class Roster
{
    private const int MostAgents = 1000;
    private const int MostListed = 20;

    private readonly KalmanSpec original;
    private readonly string?[] ids;
    private readonly Dictionary<string, int> agentOfId = [];
    private readonly Dictionary<int, int> landmarkOfNumber;
    private readonly bool[] isRelative;

    /// <summary>Whether the log's own numbers are kept for the results.</summary>
    private readonly bool keepsNumbers;

    /// <param name="spec">The fleet.</param>
    /// <param name="found">The distinct ids in the log's agent columns.</param>
    /// <param name="log">For messages.</param>
    public Roster(KalmanSpec spec, IEnumerable<string> found, string log)
    {
        original = spec;
        isRelative = [.. spec.Sensors.Select(sensor => sensor.IsRelative)];
        var seen = found.Take(Math.Max(MostAgents, spec.Graph.Agents) + 1).ToList();
        var agents = Math.Max(spec.Graph.Agents, seen.Count);
        var areAgents = seen.All(id => Whole(id) >= 1 && Whole(id) <= spec.Graph.Agents);
        keepsNumbers = spec.IsOpen && !areAgents && seen.All(id => Whole(id) >= 0);
        if (!areAgents && Obstacle(seen) is { } obstacle)
        {
            throw new InputException($"{log}: {obstacle}");
        }

        ids = areAgents ? [] : AgentIds.Assign(seen, agents);
        foreach (var (index, id) in ids.Index().Where(entry => entry.Item is not null))
        {
            agentOfId[id!] = index + 1;
        }

        var shift = areAgents ? 0 : agents - spec.Graph.Agents;
        landmarkOfNumber = spec.Landmarks.ToDictionary(landmark => landmark.Number, landmark => landmark.Number + shift);
        Spec = Enlarged(spec);
        Notes = areAgents ? [] : [Note(log)];
    }

    /// <summary>The fleet as it runs.</summary>
    public KalmanSpec Spec { get; }

    public IReadOnlyList<LogNote> Notes { get; }

    public bool IsRelative(int sensor) => isRelative[sensor];

    /// <summary>Null for an id that is no agent's.</summary>
    public int? AgentOf(string id)
    {
        if (agentOfId.TryGetValue(id, out var agent))
        {
            return agent;
        }

        return !keepsNumbers && Whole(id) is var number && number >= 1 && number <= Spec.Graph.Agents ? number : null;
    }

    /// <summary>Null for an id that is neither an agent's nor a landmark's.</summary>
    public int? OtherOf(string id) =>
        !agentOfId.ContainsKey(id) && landmarkOfNumber.TryGetValue(Whole(id), out var landmark) ? landmark : AgentOf(id);

    /// <summary>The number by which results know an agent or a landmark.</summary>
    public int NumberOf(int running)
    {
        if (running > Spec.Graph.Agents)
        {
            return running - (Spec.Graph.Agents - original.Graph.Agents);
        }

        return keepsNumbers && running >= 1 && ids[running - 1] is { } id ? Whole(id) : running;
    }

    private static int Whole(string id) =>
        int.TryParse(id, NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? number : -1;

    /// <summary>The spec with as many agents as the log has.</summary>
    private KalmanSpec Enlarged(KalmanSpec spec) => ids.Length <= spec.Graph.Agents ? spec : spec with
    {
        Graph = Graph.Named(Topology.Complete, ids.Length),
        Landmarks = [.. spec.Landmarks.Select(landmark => landmark with { Number = landmarkOfNumber[landmark.Number] })],
        Sensors = [.. spec.Sensors.Select(sensor =>
            sensor with { Landmarks = [.. sensor.Landmarks.Select(number => landmarkOfNumber[number])] })],
    };

    private string? Obstacle(List<string> seen)
    {
        var agents = original.Graph.Agents;
        var listed = string.Join(", ", AgentIds.Sorted(seen).Take(MostListed).Select(id => $"'{Entry.Shorten(id, 30)}'"));
        var differ = !original.Parameters.IsShared || original.X0?.IsShared == false || original.X0Std?.IsShared == false
            || original.Sensors.Any(sensor => sensor.Agents is not null);
        if (seen.Count > MostAgents && seen.Count > agents)
        {
            return $"has more ids than the limit of {MostAgents:N0} agents; is that the column of the agents?";
        }

        if (seen.Count > agents && !original.IsOpen)
        {
            return $"has {seen.Count} ids, but the design has {agents} agents; choose among {listed} with --ids or a lookup, " +
                "or set network.topology = \"open\"";
        }

        return differ && (keepsNumbers || seen.Count > agents)
            ? $"has the ids {listed}, but the spec gives values of their own only to agents 1 to {agents}"
            : null;
    }

    private LogNote Note(string log)
    {
        var pairs = agentOfId.Take(MostListed).Select(pair => $"{pair.Value} is '{Entry.Shorten(pair.Key, 30)}'");
        var text = $"agent {string.Join(", ", pairs)}{(agentOfId.Count > MostListed ? " and so on" : "")}";
        return new LogNote(log, "ids", agentOfId.Count, null, keepsNumbers ? $"in the summary and the report, {text}" : text);
    }
}
