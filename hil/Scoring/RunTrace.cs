using EmbeddedObserver.Hil.Signals;

namespace EmbeddedObserver.Hil.Scoring;

/// <summary>One step of a trace. Row r of each table, from 1, belongs to <c>RunTrace.Agents[r − 1]</c>.</summary>
/// <param name="Time">In seconds.</param>
/// <param name="Truth">NaN where it is not known.</param>
/// <param name="Residuals">Each sample less its estimate, as <see cref="RunSubject.Residuals"/> names them.</param>
/// <param name="U">The applied inputs, which in a closed loop are the commands.</param>
/// <param name="Estimates">A table per estimator, in the order of <see cref="RunRecord.Errors"/>.</param>
/// <param name="GapErrors">The same for the error of each gap; of an agent's several neighbours, the last that has one.</param>
internal sealed record TracePoint(
    double Time, AgentTable Truth, AgentTable Residuals, AgentTable U, IReadOnlyList<AgentTable> Estimates,
    IReadOnlyList<AgentTable> GapErrors)
{
    /// <summary>The standard deviations that the observers under test give; null if they give none.</summary>
    public AgentTable? Std { get; init; }

    /// <summary>Per state, their error of the greatest magnitude in the whole fleet; null if every agent is kept.</summary>
    public double[]? WorstErrors { get; init; }
}

/// <summary>
/// The course of a run, for plots, in bounded memory: all agents, or a few of very many, at every step at first and at
/// every second remaining step each time the trace is full.
/// </summary>
internal sealed class RunTrace
{
    public const int MaxAgents = 12;

    public const int MaxPoints = 4096;

    /// <summary>The worst agents show only at the end, so a fleet up to this size is kept whole, at fewer points.</summary>
    private const int MaxWholeFleet = 100;

    private readonly List<TracePoint> points = [];
    private readonly FleetLayout layout;
    private readonly GapMap gaps;
    private readonly StateErrors errorOf;
    private readonly int residuals;
    private readonly int capacity;
    private long steps;

    /// <summary>Keeps the agents of interest, then the first ones; of very many, <see cref="MaxAgents"/>.</summary>
    public RunTrace(RunSubject subject, IEnumerable<int> ofInterest)
    {
        layout = subject.Layout;
        gaps = subject.Gaps;
        errorOf = new StateErrors(layout);
        residuals = subject.Residuals.Count;
        var kept = layout.Agents <= MaxWholeFleet ? layout.Agents : MaxAgents;
        Agents = [.. ofInterest.Concat(Enumerable.Range(1, layout.Agents)).Distinct().Take(kept).Order()];
        capacity = kept <= MaxAgents ? MaxPoints : MaxPoints / 4;
    }

    /// <summary>The agents that are kept, in ascending order.</summary>
    public IReadOnlyList<int> Agents { get; }

    public IReadOnlyList<TracePoint> Points => points;

    /// <summary>The steps from one point to the next.</summary>
    public long Stride { get; private set; } = 1;

    /// <summary>One value of one kept agent over time: <c>Series(3, point => point.Truth, 0)</c>.</summary>
    public double[] Series(int agent, Func<TracePoint, AgentTable> table, int column)
    {
        var row = Agents.Index().First(kept => kept.Item == agent).Index + 1;
        return [.. points.Select(point => table(point)[row][column])];
    }

    public void Add(
        double time, AgentTable truth, AgentTable inputs, IFleetEstimator[] estimators, Func<int, int, double>? residual)
    {
        if (steps++ % Stride != 0)
        {
            return;
        }

        if (points.Count == capacity)
        {
            var position = 0;
            points.RemoveAll(_ => position++ % 2 == 1);
            Stride *= 2;
        }

        points.Add(PointOf(time, truth, inputs, estimators, residual));
    }

    private TracePoint PointOf(
        double time, AgentTable truth, AgentTable inputs, IFleetEstimator[] estimators, Func<int, int, double>? residual) => new(
        time, Keep(truth), residual is null ? new AgentTable(Agents.Count, residuals) : Keep(residuals, residual), Keep(inputs),
        Array.ConvertAll(estimators, estimator => Keep(estimator.Estimates)),
        Array.ConvertAll(
            estimators, estimator => Keep(gaps.Names.Count, (agent, gap) => GapError(agent, gap, estimator, truth))))
        {
            Std = estimators[0].Covariances is { } covariances
                ? Keep(layout.States, (agent, state) => Math.Sqrt(covariances[agent][state * (layout.States + 1)]))
                : null,
            WorstErrors = Agents.Count < layout.Agents ? WorstErrors(estimators[0].Estimates, truth) : null,
        };

    private double[] WorstErrors(AgentTable estimates, AgentTable truth)
    {
        double[] worst = [.. Enumerable.Repeat(double.NaN, layout.States)];
        for (var agent = 1; agent <= layout.Agents; agent++)
        {
            for (var state = 0; state < worst.Length; state++)
            {
                worst[state] = double.MaxMagnitudeNumber(worst[state], errorOf.Of(state, estimates[agent], truth[agent]));
            }
        }

        return worst;
    }

    private double GapError(int agent, int gap, IFleetEstimator estimator, AgentTable truth)
    {
        for (var link = layout.FirstLink(agent) + layout.Degree(agent) - 1; link >= layout.FirstLink(agent); link--)
        {
            var error = gaps.IsScored(gap, link) ? gaps.Error(gap, link, estimator, truth) : double.NaN;
            if (!double.IsNaN(error))
            {
                return error;
            }
        }

        return double.NaN;
    }

    private AgentTable Keep(int width, Func<int, int, double> valueOf)
    {
        var kept = new AgentTable(Agents.Count, width);
        for (var index = 0; index < kept.Values.Length; index++)
        {
            kept.Values[index] = valueOf(Agents[index / width], index % width);
        }

        return kept;
    }

    private AgentTable Keep(AgentTable table)
    {
        var kept = new AgentTable(Agents.Count, table.Width);
        for (var row = 1; row <= Agents.Count; row++)
        {
            table[Agents[row - 1]].CopyTo(kept[row]);
        }

        return kept;
    }
}
