using EmbeddedObserver.Cli.Reports.Html;

namespace EmbeddedObserver.Cli.Reports.Runs;

/// <summary>
/// The observers' errors against what the design predicts; without true states, how far the samples lie from the estimates.
/// </summary>
internal static class ErrorSection
{
    private const int MostCharts = 6;

    public static void Add(HtmlPage page, TraceView view)
    {
        var (run, quantities) = (view.Run, ErrorTable.Quantities(view.Run));
        if (quantities.Count == 0)
        {
            AddResiduals(page, view);
            return;
        }

        page.Heading("Estimation errors").Table(
            ["quantity", "RMS", "predicted", "ratio", "worst", "worst at"],
            quantities.Select(quantity => Row(view, quantity)));
        page.Note(
            $"Estimate less truth, over every agent and step {Figure.WarmUp(run)}. A gap is the difference between " +
            "two neighbours. The prediction is the design's steady state, as an RMS over the fleet, " +
            "with its own model and noise and no faults.");

        foreach (var quantity in quantities.OrderBy(quantity => quantity.Index).Take(MostCharts))
        {
            var std = view.Agents.Max(agent => Predicted(view, quantity, agent));
            var worst = quantity.Of(run.Errors[0]).Worst;
            page.Charts(view.Banded($"Error of {quantity.Name}", quantity.Name, view.Errors(quantity), std, worst));
        }

        page.Note("Each band is that of the least certain agent. The charts are scaled to what follows the warm-up.");
    }

    private static double Predicted(TraceView view, Quantity quantity, int agent) =>
        quantity.IsGap
            ? view.Run.Subject.PredictedGapStd(quantity.Index)
            : view.Run.Subject.PredictedStd(quantity.Index, agent);

    private static Cell[] Row(TraceView view, Quantity quantity)
    {
        var (errors, agents) = (view.Run.Errors[0], Enumerable.Range(1, view.Run.Spec.Graph.Agents));
        var predicted = Math.Sqrt(agents.Average(agent => Math.Pow(Predicted(view, quantity, agent), 2)));
        var (all, ratio) = (quantity.Of(errors), quantity.Of(errors).Rms / predicted);
        var worst = agents.MaxBy(agent => quantity.Of(errors, agent).Worst);
        return
        [
            quantity.Name, Figure.Of(all.Rms), Figure.Of(predicted),
            new(Figure.Of(ratio), ratio > 1.5 ? Tone.Warning : Tone.Plain),
            Figure.Of(all.Worst), all.Count > 0 ? view.NameOf(worst) : "–",
        ];
    }

    private static void AddResiduals(HtmlPage page, TraceView view)
    {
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
