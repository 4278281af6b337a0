using EmbeddedObserver.Cli.Reports.Charts;
using EmbeddedObserver.Designer.Graphs;
using EmbeddedObserver.Hil.Scoring;
using MathNet.Numerics.Statistics;

namespace EmbeddedObserver.Cli.Reports.Runs;

/// <summary>A run's trace as curves over one time axis, in which each agent keeps its colour and the faults are shaded.</summary>
internal sealed class TraceView
{
    private const int MostAgents = 8;
    private const int MostShadedFaults = 40;
    private const int Stretches = 300;

    private readonly HashSet<int> struck;
    private readonly StateErrors errorOf;
    private readonly double origin;
    private readonly string timeLabel;

    public TraceView(RunRecord run)
    {
        Run = run;
        struck = [.. run.Faults.SelectMany(fault => fault.Agents)];
        errorOf = new StateErrors(run.Layout);
        Agents = Choose(run, struck);

        // Ticks of ten digits, as Unix time has, cannot be read, and a day without steps would leave no room for the steps.
        var step = run.Spec.SampleTime;
        var (duration, isPaused) = (Math.Max(run.Steps - 1, 1) * step, run.EndTime - run.StartTime > run.Steps * step);
        origin = isPaused || Math.Abs(run.StartTime) > 10 * duration + 1000 ? run.StartTime : 0;
        timeLabel = isPaused ? "time (s) without the long gaps" : origin == 0 ? "time (s)" : $"time (s) since {origin:0.###}";
        Span = (run.StartTime - origin, run.StartTime - origin + duration);
        Times = [.. run.Trace.Points.Select((_, index) => Span.Min + index * run.Trace.Stride * step)];
        FirstWarm = (int)Math.Min(Times.Length, (run.WarmUpSteps + run.Trace.Stride - 1) / run.Trace.Stride);
        Position = run.Spec.Graph is { Topology: Topology.Line, Agents: > 1 } && run.Layout.Plane is []
            ? StateNamed("pos", "dist")
            : null;
    }

    public RunRecord Run { get; }

    /// <summary>Those that are drawn: all of a small fleet, and of a large one the worst, those with faults, the first.</summary>
    public IReadOnlyList<int> Agents { get; }

    public double[] Times { get; }

    public (double Min, double Max) Span { get; }

    /// <summary>The first point after the warm-up.</summary>
    public int FirstWarm { get; }

    /// <summary>The state that is the place on the road; null when the fleet is not a line of vehicles.</summary>
    public int? Position { get; }

    /// <summary>Whether the observers give their own standard deviations.</summary>
    public bool HasStd => Run.Trace.Points is [{ Std: not null }, ..];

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
    public IEnumerable<(int Agent, double[] Values)> Errors(Quantity quantity, int estimator = 0) =>
        Agents.Select(agent => (agent, Values: Errors(quantity, estimator, agent))).Where(one => !one.Values.All(double.IsNaN));

    /// <summary>A curve per agent. Where faults strike a few of them, those are drawn last and the others pale.</summary>
    public Chart Chart(string title, string yLabel, IEnumerable<(int Agent, double[] Values)> series) => Chart(title, yLabel) with
    {
        Curves = [.. series.Select(one =>
            new Curve(NameOf(one.Agent), Times, one.Values, ColourOf(one.Agent)) { Emphasis = EmphasisOf(one.Agent) })],
    };

    /// <summary>Adds the band of ±3σ that the observers themselves give for a state.</summary>
    public Chart WithOwnBand(Chart chart, int state)
    {
        var stds = Agents.Select(agent => Run.Trace.Series(agent, point => point.Std!, state)).ToList();
        var stretches = Enumerable.Range(0, Times.Length).Chunk(Times.Length / Stretches + 1)
            .Select(points => (Point: points[0], Std: Largest(stds.SelectMany(std => points.Select(point => std[point])))))
            .ToList();
        var usual = stretches.Where(at => at.Point >= FirstWarm).Select(at => at.Std).DefaultIfEmpty().Percentile(90);
        var reach = Math.Max(chart.YRange?.Max ?? 0, 3.3 * usual);
        var high = stretches.ConvertAll(at => Math.Min(3 * at.Std, reach));
        return chart with
        {
            YRange = reach is > 0 and < 1e300 ? (-reach, reach) : null,
            Bands = [new Band("own ±3σ", stretches.ConvertAll(at => Times[at.Point]), high.ConvertAll(value => -value), high)],
        };
    }

    /// <summary>Where the trace holds only a few agents, adds the greatest error among all of them at each time.</summary>
    public Chart WithWorstOfFleet(Chart chart, Quantity quantity)
    {
        if (quantity.Kind != QuantityKind.State || Run.Trace.Points[0].WorstErrors is null)
        {
            return chart;
        }

        double[] worst = [.. Run.Trace.Points.Select(point => Math.Abs(point.WorstErrors![quantity.Index]))];
        var reach = Math.Max(chart.YRange?.Max ?? 0, 1.08 * Largest(worst.Skip(FirstWarm)));
        return chart with
        {
            Curves = [.. chart.Curves, new Curve("largest in the fleet", Times, worst, Palette.Guide)],
            YRange = reach is > 0 and < 1e300 ? (-reach, reach) : null,
        };
    }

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

    private static double Largest(IEnumerable<double> values) => values.Where(double.IsFinite).DefaultIfEmpty().Max();

    private static int[] Choose(RunRecord run, HashSet<int> struck)
    {
        // The agent with the greatest error and the one with the greatest RMS error, of the leading quantities.
        var (kept, errors) = (run.Trace.Agents, run.Errors[0]);
        var worst = ErrorTable.Quantities(run).DistinctBy(quantity => quantity.IsGap).SelectMany(quantity => (int[])
            [kept.MaxBy(agent => quantity.Of(errors, agent).Worst), kept.MaxBy(agent => quantity.Of(errors, agent).Rms)]);
        var first = kept.Count == run.Layout.Agents ? worst : [];
        return [.. first.Concat(kept.Where(struck.Contains)).Concat(kept).Distinct().Take(MostAgents).Order()];
    }

    private Emphasis EmphasisOf(int agent)
    {
        var count = Agents.Count(struck.Contains);
        return count == 0 || 2 * count > Agents.Count ? Emphasis.Plain
            : struck.Contains(agent) ? Emphasis.Strong
            : Emphasis.Faint;
    }

    private double[] Errors(Quantity quantity, int estimator, int agent)
    {
        if (quantity.IsGap)
        {
            return Run.Trace.Series(agent, point => point.GapErrors[estimator], quantity.Index);
        }

        var row = Run.Trace.Agents.TakeWhile(other => other != agent).Count() + 1;
        return [.. Run.Trace.Points.Select(point => quantity.Kind == QuantityKind.Distance
            ? errorOf.Distance(Run.Layout.Plane, point.Estimates[estimator][row], point.Truth[row])
            : errorOf.Of(quantity.Index, point.Estimates[estimator][row], point.Truth[row]))];
    }
}
