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
    IReadOnlyList<AgentTable> GapErrors);

/// <summary>
/// The course of a run, for plots, in bounded memory: a few agents, at every step at first and at every second remaining step
/// each time the trace is full.
/// </summary>
internal sealed class RunTrace
{
    public const int MaxAgents = 12;

    public const int MaxPoints = 4096;

    private readonly List<TracePoint> points = [];
    private readonly FleetLayout layout;
    private readonly int residuals;
    private long steps;

    /// <summary>Keeps the agents of interest, then the first ones, up to <see cref="MaxAgents"/>.</summary>
    public RunTrace(RunSubject subject, IEnumerable<int> ofInterest)
    {
        layout = subject.Layout;
        residuals = subject.Residuals.Count;
        Agents = [.. ofInterest.Concat(Enumerable.Range(1, layout.Agents)).Distinct().Take(MaxAgents).Order()];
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

        if (points.Count == MaxPoints)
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
            estimators, estimator => Keep(layout.Gaps.Names.Count, (agent, gap) => GapError(agent, gap, estimator, truth))));

    private double GapError(int agent, int gap, IFleetEstimator estimator, AgentTable truth)
    {
        for (var link = layout.FirstLink(agent) + layout.Degree(agent) - 1; link >= layout.FirstLink(agent); link--)
        {
            var error = layout.Gaps.IsScored(gap, link) ? layout.Gaps.Error(gap, link, estimator, truth) : double.NaN;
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
