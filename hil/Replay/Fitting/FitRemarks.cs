using static System.FormattableString;

namespace EmbeddedObserver.Hil.Replay.Fitting;

/// <summary>What a reader must know about fitted figures, in sentences.</summary>
internal static class FitRemarks
{
    public static IEnumerable<string> Of(Found found, IReadOnlyList<Figure> figures, FitLog log)
    {
        string Listed(IEnumerable<int> indices) => string.Join(", ", indices.Select(index => figures[index].Name));

        List<int> With(FitFinding finding) =>
            [.. Enumerable.Range(0, figures.Count).Where(i => found.Estimate.Findings[i] == finding)];

        if (With(FitFinding.Undetermined) is [_, ..] open)
        {
            yield return $"The log cannot determine {Listed(open)}; left as in the spec.";
        }

        foreach (var (index, scatter) in found.Filtered)
        {
            var figure = figures[index];
            var size = scatter < figure.Start / 1000 ? "next to no noise" : Invariant($"{figure.Written(scatter):G2}");
            yield return $"{figure.Name}: the column looks filtered already. Its scatter would suit {size}, but says nothing " +
                "of its error, so the spec's figure stays. Log the raw sensor, or give a truth.";
        }

        var hasGate = log.Source.Spec.GateSigma is not null;
        if (found.OutlierShare > (hasGate ? 0.02 : 0.001))
        {
            yield return Invariant($"{100 * found.OutlierShare:0.#}% of the samples were taken for outliers. ") + (hasGate
                ? "If they are hard manoeuvres instead, raise the model's noise, or the gate will reject them."
                : "The spec has no gate, so its observers will use them; see runtime.gate_sigma.");
        }

        if (found.NotWhite.Count > 0)
        {
            yield return $"{Listed(found.NotWhite)}: the innovations stay correlated in time. " +
                "The sensor's error drifts or is filtered, or the model lacks a state or an input.";
        }

        foreach (var (index, figure) in figures.Index())
        {
            if (figure is LatencyFigure latency && log.LoggedLatency(latency.Sensor) is null
                && found.Estimate.Values[index] >= 0.999 * latency.Longest)
            {
                yield return $"{figure.Name} is at the end of the search. Put a longer one into the spec, and fit again.";
            }
        }

        yield return (log.HasTruth, found.IsFromTruth) switch
        {
            (false, _) => "Without a truth, errors that drift slowly cannot be seen. The estimates may be worse than they claim.",
            (true, false) => "The truth agrees with the figures that the innovations give.",
            (true, true) => "The truth calls for other figures than the innovations do, as errors that drift slowly do. " +
                "These make the estimates honest; they are not the scatter of single samples.",
        };
    }
}
