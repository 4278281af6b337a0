using EmbeddedObserver.Cli.Reports.Html;
using EmbeddedObserver.Hil.Scoring;

namespace EmbeddedObserver.Cli.Reports.Runs;

/// <summary>
/// The observers' errors against what they should be; without true states, how far the samples lie from the estimates.
/// </summary>
internal static class ErrorSection
{
    private const int MostCharts = 6;

    public static void Add(HtmlPage page, TraceView view)
    {
        var quantities = ErrorTable.Quantities(view.Run);
        if (quantities.Count == 0)
        {
            AddResiduals(page, view);
            return;
        }

        page.Heading("Estimation errors");
        if (view.HasStd)
        {
            AddBesideCovariance(page, view, quantities);
        }
        else
        {
            AddBesidePrediction(page, view, quantities);
        }
    }

    private static IEnumerable<Quantity> Charted(IReadOnlyList<Quantity> quantities) =>
        quantities.Where(quantity => quantity.Kind != QuantityKind.Distance).OrderBy(quantity => quantity.Index).Take(MostCharts);

    private static void AddBesideCovariance(HtmlPage page, TraceView view, IReadOnlyList<Quantity> quantities)
    {
        var errors = view.Run.Errors[0];
        page.Table(["quantity", "RMS", "NEES", "worst", "worst at"], quantities.Select(quantity => (Cell[])
        [
            quantity.NameWithUnit, Figure.Of(quantity.Of(errors).Rms),
            new(Figure.Of(quantity.Nees(errors)), quantity.Nees(errors) > 2 ? Tone.Warning : Tone.Plain),
            Figure.Of(quantity.Of(errors).Worst), WorstAt(view, quantity),
        ]));
        page.Note(
            $"Estimate less truth, over every agent and step {Figure.WarmUp(view.Run)}. A gap is what a sensor of another " +
            "agent measures, as its own node estimates it. NEES is the mean squared error in units of the filter's own " +
            "covariance: 1 is honest, and more is overconfident.");
        foreach (var quantity in Charted(quantities).OrderBy(quantity => quantity.IsGap))
        {
            var chart =
                view.Banded($"Error of {quantity.Name}", quantity.NameWithUnit, view.Errors(quantity), 0, Worst(view, quantity));
            page.Charts(view.WithWorstOfFleet(quantity.IsGap ? chart : view.WithOwnBand(chart, quantity.Index), quantity));
        }

        page.Note("Each band is the widest of the agents that are drawn. The charts are scaled to what follows the warm-up.");
    }

    private static void AddBesidePrediction(HtmlPage page, TraceView view, IReadOnlyList<Quantity> quantities)
    {
        page.Table(
            ["quantity", "RMS", "predicted", "ratio", "worst", "worst at"],
            quantities.Select(quantity => Row(view, quantity)));
        page.Note(
            $"Estimate less truth, over every agent and step {Figure.WarmUp(view.Run)}. A gap is the difference between " +
            "two neighbours. The prediction is the design's steady state, as an RMS over the fleet, " +
            "with its own model and noise and no faults.");

        foreach (var quantity in Charted(quantities))
        {
            var std = view.Agents.Max(agent => Predicted(view, quantity, agent));
            var chart =
                view.Banded(
                    $"Error of {quantity.Name}", quantity.NameWithUnit, view.Errors(quantity), std, Worst(view, quantity));
            page.Charts(view.WithWorstOfFleet(chart, quantity));
        }

        page.Note("Each band is that of the least certain agent. The charts are scaled to what follows the warm-up.");
    }

    private static double Worst(TraceView view, Quantity quantity) => quantity.Of(view.Run.Errors[0]).Worst;

    private static string WorstAt(TraceView view, Quantity quantity) => double.IsNaN(Worst(view, quantity))
        ? "–"
        : view.NameOf(Enumerable.Range(1, view.Run.Layout.Agents).MaxBy(agent => quantity.Of(view.Run.Errors[0], agent).Worst));

    private static double Predicted(TraceView view, Quantity quantity, int agent) =>
        quantity.IsGap
            ? view.Run.Subject.PredictedGapStd(quantity.Index)
            : view.Run.Subject.PredictedStd(quantity.Index, agent);

    private static Cell[] Row(TraceView view, Quantity quantity)
    {
        var (errors, agents) = (view.Run.Errors[0], Enumerable.Range(1, view.Run.Spec.Graph.Agents));
        var predicted = Math.Sqrt(agents.Average(agent => Math.Pow(Predicted(view, quantity, agent), 2)));
        var (all, ratio) = (quantity.Of(errors), quantity.Of(errors).Rms / predicted);
        return
        [
            quantity.NameWithUnit, Figure.Of(all.Rms), Figure.Of(predicted),
            new(Figure.Of(ratio), ratio > 1.5 ? Tone.Warning : Tone.Plain),
            Figure.Of(all.Worst), WorstAt(view, quantity),
        ];
    }

    private static void AddResiduals(HtmlPage page, TraceView view)
    {
        if (view.Run.Subject.Residuals.Count == 0)
        {
            return;
        }

        page.Heading("Samples against estimates").Note(
            "The true states are not known, so there are no errors to show. Where the spec fits, each sample less its " +
            "estimate fills the band of the sensor's noise evenly.");
        foreach (var (output, (name, std)) in view.Run.Subject.Residuals.Index().Take(MostCharts))
        {
            var residuals = view.Agents.Select(agent => (agent, view.Run.Trace.Series(agent, point => point.Residuals, output)));
            page.Charts(view.Banded($"Sample less estimate of {name}", name, residuals, std));
        }
    }
}
