using EmbeddedObserver.Cli.Reports.Charts;
using EmbeddedObserver.Cli.Reports.Html;
using EmbeddedObserver.Hil.Scoring;
using EmbeddedObserver.Hil.Signals;

namespace EmbeddedObserver.Cli.Reports.Runs;

/// <summary>The observers beside the Kalman filters that ran on the same samples.</summary>
internal static class BaselineSection
{
    private const int Windows = 120;

    public static void Add(HtmlPage page, TraceView view)
    {
        var (run, quantities) = (view.Run, ErrorTable.Quantities(view.Run));
        if (run.Errors.Count < 2 || quantities.Count == 0)
        {
            return;
        }

        page.Heading("Beside Kalman filters on the same samples").Table(ErrorTable.Rows(run, hasUnits: true))
            .Note(run.Subject.BaselineNote);
        if (run.CommonErrors is not null)
        {
            page.Paragraph("The estimators do not cover the same agents and steps, so compare them on the table's last rows.");
        }

        foreach (var (_, absence) in run.Facts.Where(fact => fact.Name == IFleetEstimator.Centralized))
        {
            page.Paragraph($"The centralized filter was {absence}.");
        }

        var shown = quantities.DistinctBy(quantity => quantity.IsGap).ToList();
        foreach (var quantity in shown)
        {
            page.Charts(OverTime(view, quantity));
        }

        if (run.Spec.Graph.Agents > 1)
        {
            page.Charts(shown.Select(quantity => ByAgent(view, quantity)));
        }
    }

    private static Chart OverTime(TraceView view, Quantity quantity)
    {
        var windows = Enumerable.Range(view.FirstWarm, view.Times.Length - view.FirstWarm).Chunk(view.Times.Length / Windows + 1)
            .ToList();
        var times = windows.ConvertAll(window => window.Average(point => view.Times[point]));
        return view.Chart($"Running RMS error of {quantity.Name}", quantity.NameWithUnit) with
        {
            Curves = [.. view.Run.Errors.Select((errors, estimator) =>
            {
                var series = view.Errors(quantity, estimator).ToList();
                var sizes =
                    windows.ConvertAll(window => Rms(series.SelectMany(one => window.Select(point => one.Values[point]))));
                return new Curve(errors.Name, times, sizes, AgentChart.ColourOf(estimator));
            })],
            LogY = true,
        };
    }

    /// <summary>NaN where a logarithmic axis could not show it.</summary>
    private static double Rms(IEnumerable<double> values)
    {
        var rms = Math.Sqrt(values.Where(double.IsFinite).Select(value => value * value).DefaultIfEmpty().Average());
        return rms is > 0 and < 1e150 ? rms : double.NaN;
    }

    private static Chart ByAgent(TraceView view, Quantity quantity) => AgentChart.Of(
        $"RMS error of {quantity.Name}", quantity.NameWithUnit, first: 1, view.Run.Errors.Select(errors =>
            (errors.Name,
                Enumerable.Range(1, view.Run.Spec.Graph.Agents).Select(agent => quantity.Of(errors, agent).Rms))));
}
