using EmbeddedObserver.Hil.Signals;

namespace EmbeddedObserver.Hil.Scoring;

/// <summary>One estimator's errors over every step that it is shown, for every agent and edge.</summary>
internal sealed class FleetErrors
{
    private readonly RunSubject subject;
    private readonly FleetLayout layout;
    private readonly StateErrors errorOf;
    private readonly int gapCount;
    private readonly (int Link, int Gap)[] scored;
    private readonly ErrorSummary[] states;
    private readonly ErrorSummary[] gaps;
    private readonly ErrorSummary[] distances;

    /// <summary>The errors in standard deviations of the estimator's own: per agent each state, and then the plane.</summary>
    private readonly ErrorSummary[] normalised;

    public FleetErrors(string name, RunSubject subject)
    {
        Name = name;
        this.subject = subject;
        layout = subject.Layout;
        errorOf = new StateErrors(layout);
        gapCount = layout.Gaps.Names.Count;
        scored =
        [
            .. from link in Enumerable.Range(0, layout.Links)
               from gap in Enumerable.Range(0, gapCount)
               where layout.Gaps.IsScored(gap, link)
               select (link, gap),
        ];
        states = new ErrorSummary[layout.Agents * layout.States];
        gaps = new ErrorSummary[layout.Links * gapCount];
        distances = new ErrorSummary[layout.Agents];
        normalised = new ErrorSummary[layout.Agents * (layout.States + 1)];
    }

    /// <summary>The estimator's name.</summary>
    public string Name { get; }

    /// <summary>x̂ − x of one state, over the whole fleet.</summary>
    public ErrorSummary State(int state) => Pooled(agent => State(state, agent));

    public ErrorSummary State(int state, int agent) => states[(agent - 1) * layout.States + state];

    /// <summary>The distance from the true place in the plane, over the whole fleet.</summary>
    public ErrorSummary Distance() => Pooled(Distance);

    public ErrorSummary Distance(int agent) => distances[agent - 1];

    /// <summary>The error of one gap, over every edge.</summary>
    public ErrorSummary Gap(int gap) => Pooled(agent => Gap(gap, agent));

    /// <summary>The same over the edges on which an agent measures it: in a line, the gap to the car ahead.</summary>
    public ErrorSummary Gap(int gap, int agent) => ErrorSummary.Of(
        Enumerable.Range(layout.FirstLink(agent), layout.Degree(agent)).Select(link => gaps[link * gapCount + gap]));

    /// <summary>The mean of e²/P for one state, which is 1 for an honest covariance; NaN for an estimator without one.</summary>
    public double Nees(int state) => Pooled(agent => Normalised(state, agent)).MeanSquare;

    public double Nees(int state, int agent) => Normalised(state, agent).MeanSquare;

    /// <summary>The mean of eᵀP⁻¹e / 2 on the place in the plane.</summary>
    public double PlanarNees() => Nees(layout.States);

    public double PlanarNees(int agent) => Nees(layout.States, agent);

    public void Add(AgentTable truth, IFleetEstimator estimator)
    {
        var (estimates, covariances, plane) = (estimator.Estimates, estimator.Covariances, layout.Plane);
        for (var agent = 1; agent <= layout.Agents; agent++)
        {
            ReadOnlySpan<double> estimate = estimates[agent];
            ReadOnlySpan<double> actual = truth[agent];
            for (var state = 0; state < estimate.Length; state++)
            {
                states[(agent - 1) * estimate.Length + state].Add(errorOf.Of(state, estimate, actual));
            }

            if (plane.Length > 0)
            {
                distances[agent - 1].Add(errorOf.Distance(plane, estimate, actual));
            }

            if (covariances is not null)
            {
                AddNormalised(agent, estimate, actual, covariances[agent]);
            }
        }

        foreach (var (link, gap) in scored)
        {
            gaps[link * gapCount + gap].Add(subject.Gaps.Error(gap, link, estimator, truth));
        }
    }

    /// <summary>The errors so far, to go on from separately.</summary>
    public FleetErrors Copy()
    {
        var copy = new FleetErrors(Name, subject);
        states.CopyTo(copy.states, 0);
        gaps.CopyTo(copy.gaps, 0);
        distances.CopyTo(copy.distances, 0);
        normalised.CopyTo(copy.normalised, 0);
        return copy;
    }

    private ErrorSummary Pooled(Func<int, ErrorSummary> ofAgent) =>
        ErrorSummary.Of(Enumerable.Range(1, layout.Agents).Select(ofAgent));

    private ref ErrorSummary Normalised(int state, int agent) => ref normalised[(agent - 1) * (layout.States + 1) + state];

    private void AddNormalised(int agent, ReadOnlySpan<double> estimate, ReadOnlySpan<double> truth, Span<double> covariance)
    {
        for (var state = 0; state < layout.States; state++)
        {
            Normalised(state, agent).Add(errorOf.Normalised([state], estimate, truth, covariance));
        }

        if (layout.Plane.Length > 0)
        {
            Normalised(layout.States, agent).Add(errorOf.Normalised(layout.Plane, estimate, truth, covariance));
        }
    }
}
