using EmbeddedObserver.Cli.Reports.Charts;
using EmbeddedObserver.Cli.Reports.Html;
using MathNet.Numerics.Statistics;

namespace EmbeddedObserver.Cli.Reports.Runs;

/// <summary>The fleet seen from above.</summary>
internal static class TrackChart
{
    private const int MostPoints = 700;
    private const int Width = 920;

    /// <summary>A first standard deviation of so many times the usual one is that of an agent which has had no fix.</summary>
    private const double WidePrior = 100;

    /// <summary>The room that the title, the legend and the axes take, in pixels.</summary>
    private const int SideMargins = 72;
    private const int EndMargins = 100;

    public static void Add(HtmlPage page, TraceView view)
    {
        var (x, y) = (view.Run.Layout.Plane[0], view.Run.Layout.Plane[1]);
        var stride = view.Times.Length / MostPoints + 1;
        double[] Thin(double[] values) =>
            [.. values.Where((_, point) => point % stride == 0 && point >= Math.Min(view.FirstWarm, values.Length / 2))];
        Curve Track(string? name, double[] xs, double[] ys, string colour) => new(name, Thin(xs), Thin(ys), colour, Stroke.Track);

        var estimated = view.Agents.Select(agent =>
            Track(view.NameOf(agent), OnceLocated(view, agent, x), OnceLocated(view, agent, y), view.ColourOf(agent))).ToList();
        var actual = view.Agents.Select(agent => Track(null, view.Truth(agent, x), view.Truth(agent, y), "#000000") with
        {
            Emphasis = Emphasis.Faint,
        }).Where(track => track.X.Any(double.IsFinite)).ToList();
        var ends = estimated.Select(EndOf).ToList();
        List<Curve> curves = [.. actual, .. estimated, .. ends];
        if (RangeOf(curves.SelectMany(curve => curve.X)) is not { } across
            || RangeOf(curves.SelectMany(curve => curve.Y)) is not { } up)
        {
            return;
        }

        var height = (int)Math.Clamp((Width - SideMargins) * (up.Max - up.Min) / (across.Max - across.Min), 180, 520);
        var perPixel = Math.Max((across.Max - across.Min) / (Width - SideMargins), (up.Max - up.Min) / height);
        page.Charts(new Chart("Tracks", view.Run.Spec.StateWithUnit(x), view.Run.Spec.StateWithUnit(y))
        {
            Curves = curves,
            XRange = Widened(across, perPixel * (Width - SideMargins)),
            YRange = Widened(up, perPixel * height),
            EqualAxes = true,
            Height = height + EndMargins,
        });
        page.Note(
            $"Each agent's own estimate {Figure.WarmUp(view.Run)}, with a dot where it ends." +
            (actual.Count > 0 ? " The grey lines under them are the true tracks." : "") +
            (view.Agents.Count < view.Run.Layout.Agents ? $" {view.Agents.Count} of {view.Run.Layout.Agents} are drawn." : ""));
    }

    /// <summary>An agent's estimate, less the start in which a newcomer still holds its wide prior.</summary>
    private static double[] OnceLocated(TraceView view, int agent, int state)
    {
        var estimate = view.Estimate(agent, state);
        if (view.HasStd)
        {
            var std = view.Run.Trace.Series(agent, point => point.Std!, state);
            var usual = std.Where(double.IsFinite).DefaultIfEmpty().Median();
            var unlocated = std.TakeWhile(value => double.IsNaN(value) || value > WidePrior * usual).Count();
            estimate.AsSpan(0, unlocated).Fill(double.NaN);
        }

        return estimate;
    }

    private static Curve EndOf(Curve track)
    {
        int[] last = [.. Enumerable.Range(0, track.X.Count).Where(point => double.IsFinite(track.X[point])).TakeLast(1)];
        return new Curve(
            null, [.. last.Select(at => track.X[at])], [.. last.Select(at => track.Y[at])], track.Colour, Stroke.Dots);
    }

    /// <summary>Null if there is nothing to draw.</summary>
    private static (double Min, double Max)? RangeOf(IEnumerable<double> values)
    {
        var drawn = values.Where(value => Math.Abs(value) < 1e150).ToList();
        if (drawn.Count == 0)
        {
            return null;
        }

        var margin = 0.04 * (drawn.Max() - drawn.Min()) + 1e-6 * (1 + Math.Abs(drawn[0]));
        return (drawn.Min() - margin, drawn.Max() + margin);
    }

    private static (double Min, double Max) Widened((double Min, double Max) range, double length) =>
        ((range.Min + range.Max - length) / 2, (range.Min + range.Max + length) / 2);
}
