using EmbeddedObserver.Hil.Signals;

namespace EmbeddedObserver.Hil.Scoring;

/// <summary>One estimator's errors over every step that it is shown, for every agent and edge.</summary>
internal sealed class FleetErrors(string name, FleetLayout layout)
{
    private readonly int gapCount = layout.Gaps.Names.Count;
    private readonly ErrorSummary[] states = new ErrorSummary[layout.Agents * layout.States];
    private readonly ErrorSummary[] gaps = new ErrorSummary[layout.Links * layout.Gaps.Names.Count];
    private readonly (int Link, int Gap)[] scored =
        [.. from link in Enumerable.Range(0, layout.Links)
            from gap in Enumerable.Range(0, layout.Gaps.Names.Count)
            where layout.Gaps.IsScored(gap, link)
            select (link, gap)];

    /// <summary>The estimator's name.</summary>
    public string Name => name;

    /// <summary>x̂ − x of one state, over the whole fleet.</summary>
    public ErrorSummary State(int state) =>
        ErrorSummary.Of(Enumerable.Range(1, layout.Agents).Select(agent => State(state, agent)));

    public ErrorSummary State(int state, int agent) => states[(agent - 1) * layout.States + state];

    /// <summary>The error of one gap, over every edge.</summary>
    public ErrorSummary Gap(int output) =>
        ErrorSummary.Of(Enumerable.Range(1, layout.Agents).Select(agent => Gap(output, agent)));

    /// <summary>The same over the edges from an agent to those with lower numbers: in a line, the gap to the car ahead.</summary>
    public ErrorSummary Gap(int output, int agent) =>
        ErrorSummary.Of(
            Enumerable.Range(layout.FirstLink(agent), layout.Degree(agent)).Select(link => gaps[link * gapCount + output]));

    public void Add(AgentTable truth, IFleetEstimator estimator)
    {
        var (estimates, map) = (estimator.Estimates, layout.Gaps);
        for (var index = 0; index < states.Length; index++)
        {
            states[index].Add(estimates.Values[index] - truth.Values[index]);
        }

        foreach (var (link, gap) in scored)
        {
            gaps[link * gapCount + gap].Add(map.Error(gap, link, estimator, truth));
        }
    }
}
