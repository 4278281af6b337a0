using EmbeddedObserver.Cli.Reports.Charts;
using EmbeddedObserver.Designer.Graphs;
using EmbeddedObserver.Hil.Scoring;

namespace EmbeddedObserver.Cli.Reports.Runs;

/// <summary>A run's trace as curves over one time axis, in which each agent keeps its colour and the faults are shaded.</summary>
internal sealed class TraceView
{
    private const int MostAgents = 8;
    private const int MostShadedFaults = 40;
    private const int Stretches = 300;

    private readonly double origin;
    private readonly string timeLabel;

    public TraceView(RunRecord run)
    {
        Run = run;
        var struck = run.Faults.SelectMany(fault => fault.Agents).ToHashSet();
        Agents = [.. run.Trace.Agents.OrderBy(agent => !struck.Contains(agent)).Take(MostAgents).Order()];

        // Ticks of ten digits, as Unix time has, cannot be read, and a day without steps would leave no room for the steps.
        var step = run.Spec.SampleTime;
        var (duration, isPaused) = (Math.Max(run.Steps - 1, 1) * step, run.EndTime - run.StartTime > run.Steps * step);
        origin = isPaused || Math.Abs(run.StartTime) > 10 * duration + 1000 ? run.StartTime : 0;
        timeLabel = isPaused ? "time (s) without the long gaps" : origin == 0 ? "time (s)" : $"time (s) since {origin:0.###}";
        Span = (run.StartTime - origin, run.StartTime - origin + duration);
        Times = [.. run.Trace.Points.Select((_, index) => Span.Min + index * run.Trace.Stride * step)];
        FirstWarm = (int)Math.Min(Times.Length, (run.WarmUpSteps + run.Trace.Stride - 1) / run.Trace.Stride);
        Position = run.Spec.Graph is { Topology: Topology.Line, Agents: > 1 } ? StateNamed("pos", "dist") : null;
    }

    public RunRecord Run { get; }

    /// <summary>Those that are drawn: all of a small fleet, and of a large one those with faults and the first.</summary>
    public IReadOnlyList<int> Agents { get; }

    public double[] Times { get; }

    public (double Min, double Max) Span { get; }

    /// <summary>The first point after the warm-up.</summary>
    public int FirstWarm { get; }

    /// <summary>The state that is the place on the road; null when the fleet is not a line of vehicles.</summary>
    public int? Position { get; }

    public string Noun => Position is null ? "agent" : "vehicle";

    public static double[] Difference(double[] a, double[] b) => [.. a.Zip(b, (x, y) => x - y)];

    public int? StateNamed(params string[] starts) => Run.Spec.States.Index()
        .Where(state => starts.Any(start => state.Item.StartsWith(start, StringComparison.OrdinalIgnoreCase)))
        .Select(state => (int?)state.Index).FirstOrDefault();

    public string NameOf(int agent) => $"{Noun} {agent}";

    public string ColourOf(int agent) => Palette.Of(Agents.TakeWhile(other => other != agent).Count());

    public double[] Truth(int agent, int state) => Run.Trace.Series(agent, point => point.Truth, state);

    public double[] Estimate(int agent, int state, int estimator = 0) =>
        Run.Trace.Series(agent, point => point.Estimates[estimator], state);

    /// <summary>The true state where the run knows it, and else the estimate.</summary>
    public double[] Best(int agent, int state) => HasTruth(state) ? Truth(agent, state) : Estimate(agent, state);

    public bool HasTruth(int state) => Agents.All(agent => Truth(agent, state).Any(double.IsFinite));

    /// <summary>The nearest neighbour with a lower number that the trace holds; 0 when there is none.</summary>
    public int Ahead(int agent) =>
        Run.Spec.Graph.Neighbours(agent).Intersect(Run.Trace.Agents).LastOrDefault(other => other < agent);

    /// <summary>An estimator's error for each drawn agent that has one.</summary>
    public IEnumerable<(int Agent, double[] Values)> Errors(Quantity quantity, int estimator = 0)
    {
        var index = quantity.Index;
        return quantity.IsGap
            ? Agents.Select(agent => (agent, Values: Run.Trace.Series(agent, point => point.GapErrors[estimator], index)))
                .Where(one => !one.Values.All(double.IsNaN))
            : Agents.Select(agent => (agent, Difference(Estimate(agent, index, estimator), Truth(agent, index))));
    }

    /// <summary>A curve per agent.</summary>
    public Chart Chart(string title, string yLabel, IEnumerable<(int Agent, double[] Values)> series) => Chart(title, yLabel) with
    {
        Curves = [.. series.Select(one => new Curve(NameOf(one.Agent), Times, one.Values, ColourOf(one.Agent)))],
    };

    public Chart Chart(string title, string yLabel) => new(title, timeLabel, yLabel)
    {
        XRange = Span,
        Height = 270,
        Stretches = Stretches,

        // A fault that lasts all the time would only tint the whole plot.
        Periods = [.. Run.Faults.Where(fault => fault.To - fault.From < 0.9 * (Span.Max - Span.Min))
            .Select(fault => new Period(null, fault.From - origin, fault.To - origin)).Distinct().Take(MostShadedFaults)],
    };

    /// <summary>
    /// A chart of errors on a band of ±3σ, scaled to what follows the warm-up. Where the run's worst error fell on a step or an
    /// agent that is not drawn, dashed lines show it.
    /// </summary>
    public Chart Banded(
        string title, string yLabel, IEnumerable<(int Agent, double[] Values)> series, double std, double worst = 0)
    {
        var chart = Chart(title, yLabel, series);
        var drawn = chart.Curves.SelectMany(curve => curve.Y.Skip(FirstWarm)).Where(double.IsFinite).Select(Math.Abs)
            .DefaultIfEmpty().Max();
        var isHidden = worst > 1.2 * drawn;
        var reach = 1.08 * Math.Max(isHidden ? worst : drawn, 3.3 * std);
        double[] ends = [Span.Min, Span.Max, Span.Max, Span.Min, Span.Max];
        Curve[] guides = isHidden
            ? [new("worst of all", ends, [worst, worst, double.NaN, -worst, -worst], Palette.Guide, Stroke.Dashed)]
            : [];
        return chart with
        {
            Curves = [.. chart.Curves, .. guides],
            YRange = reach is > 0 and < 1e300 ? (-reach, reach) : null,
            Bands = std > 0 ? [new Band("predicted ±3σ", [Span.Min, Span.Max], [-3 * std, -3 * std], [3 * std, 3 * std])] : [],
        };
    }

    /// <summary>Where a time lies across the run, from 0 to 1.</summary>
    public double Share(double time) => Math.Clamp((time - origin - Span.Min) / (Span.Max - Span.Min), 0, 1);
}
