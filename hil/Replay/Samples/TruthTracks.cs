using EmbeddedObserver.Hil.Signals;

namespace EmbeddedObserver.Hil.Replay.Samples;

/// <summary>A fleet's true states around the step that is being replayed.</summary>
internal sealed class TruthTracks
{
    private readonly int agents;
    private readonly int states;

    /// <summary>Agent by agent; null for a state of which the log has no truth.</summary>
    private readonly Track?[] tracks;
    private readonly AgentTable unknown;

    public TruthTracks(SampleLog log)
    {
        var spec = log.Spec;
        var h = spec.SampleTime;
        agents = spec.Graph.Agents;
        states = spec.States.Count;
        Reach = Math.Max(Math.Max(5 * h, 1.5 * log.TruthInterval), Math.Min(2, 200 * h));
        tracks = new Track?[agents * states];
        unknown = new AgentTable(agents, states);
        var memory = 2 * Reach + (spec.HistorySteps + 2) * h;
        var known =
            from feed in log.Map.Feeds
            where feed.IsTruth
            from agent in feed.Agent == 0 ? Enumerable.Range(1, agents) : [feed.Agent]
            from state in Enumerable.Range(0, states)
            where feed.Values[state] is not null
            select (agent, state);
        foreach (var (agent, state) in known)
        {
            tracks[(agent - 1) * states + state] = new Track(h, Reach, memory, spec.Dynamics.IsAngle[state]);
        }

        IsKnown = tracks.Any(track => track is not null);
    }

    public bool IsKnown { get; }

    /// <summary>How far the log must have been read beyond a time, for the truth at that time.</summary>
    public double Reach { get; }

    public void Add(LoggedSample truth)
    {
        for (var state = 0; state < states; state++)
        {
            tracks[(truth.Header.Agent - 1) * states + state]?.Add(truth.Time, truth.Values[state]);
        }
    }

    /// <summary>NaN for what is not known then.</summary>
    public void At(double time, int agent, Span<double> truth)
    {
        for (var state = 0; state < states; state++)
        {
            truth[state] = tracks[(agent - 1) * states + state]?.At(time) ?? double.NaN;
        }
    }

    /// <summary>The whole fleet's, whose values the caller may only clear.</summary>
    public AgentTable At(double time)
    {
        var truth = IsKnown ? new AgentTable(agents, states) : unknown;
        for (var agent = 1; IsKnown && agent <= agents; agent++)
        {
            At(time, agent, truth[agent]);
        }

        return truth;
    }

    /// <summary>Whether a table has every state of which the log has a truth at all.</summary>
    public bool IsComplete(AgentTable truth) =>
        tracks.Index().All(track => track.Item is null || !double.IsNaN(truth.Values[track.Index]));
}
