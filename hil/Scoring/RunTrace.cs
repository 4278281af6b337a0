using EmbeddedObserver.Hil.Signals;

namespace EmbeddedObserver.Hil.Scoring;

/// <summary>One step of a trace. Row r of each table, from 1, belongs to <c>RunTrace.Agents[r − 1]</c>.</summary>
/// <param name="Time">In seconds.</param>
/// <param name="Truth">NaN where it is not known.</param>
/// <param name="Y">The samples.</param>
/// <param name="U">The applied inputs, which in a closed loop are the commands.</param>
/// <param name="Estimates">A table per estimator, in the order of <see cref="RunRecord.Errors"/>.</param>
internal sealed record TracePoint(double Time, AgentTable Truth, AgentTable Y, AgentTable U, IReadOnlyList<AgentTable> Estimates);

/// <summary>
/// The course of a run, for plots, in bounded memory: a few agents, at every step at first and at every second remaining step
/// each time the trace is full.
/// </summary>
internal sealed class RunTrace
{
    public const int MaxAgents = 12;

    public const int MaxPoints = 4096;

    private readonly List<TracePoint> points = [];
    private long steps;

    /// <summary>Keeps the agents of interest, then the first ones, up to <see cref="MaxAgents"/>.</summary>
    public RunTrace(int agents, IEnumerable<int> ofInterest) =>
        Agents = [.. ofInterest.Concat(Enumerable.Range(1, agents)).Distinct().Take(MaxAgents).Order()];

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

    public void Add(FleetSamples samples, AgentTable truth, IReadOnlyList<AgentTable> estimates)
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

        points.Add(new TracePoint(samples.Time, Keep(truth), Keep(samples.Y), Keep(samples.U), [.. estimates.Select(Keep)]));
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
