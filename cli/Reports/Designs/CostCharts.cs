using EmbeddedObserver.Cli.Reports.Charts;
using EmbeddedObserver.Designer.FixedGain;

namespace EmbeddedObserver.Cli.Reports.Designs;

/// <summary>What a worse network does to a design's sampled cost.</summary>
internal static class CostCharts
{
    public static Chart AgainstDelay(FixedGainDesign design, DesignCurves curves)
    {
        var longest = Math.Max(
            design.Spec.DelaySteps + 2, Math.Clamp(design.Certificate.DelayMarginSteps + 1, 4, 2 * design.Spec.DelaySteps + 10));
        var stride = (longest + 11) / 12;
        var costs = Enumerable.Range(0, longest + 1).Where(delay => delay % stride == 0 || delay == design.Spec.DelaySteps)
            .Select(delay => ((double)delay, curves.CostAtDelay(delay)));
        return Of(design.Sampled, "Cost against link delay", "delay (steps)", [.. costs]) with { XStep = stride };
    }

    public static Chart AgainstLoss(FixedGainDesign design) => Of(
        design.Sampled, "Cost against message loss", "messages lost (%)",
        [(0, design.Sampled.Cost), .. design.Certificate.Loss.Select(loss => (100 * loss.Rate, loss.Cost))]);

    private static Chart Of(SampledDesign sampled, string title, string label, (double X, double? Cost)[] points)
    {
        double[] ends = [0, points[^1].X];
        var highest = points.Max(point => point.Cost) ?? sampled.Cost;
        return new Chart(title, label, "sampled cost")
        {
            Width = 460,
            XRange = (-0.03 * ends[1], 1.03 * ends[1]),
            LogY = sampled.CostCentralized > 0 && highest > 20 * sampled.CostCentralized,
            Periods = [.. points.Where(point => point.Cost is null).Take(1)
                .Select(point => new Period("unstable", point.X, 1.03 * ends[1]))],
            Curves =
            [
                new(
                    "this design", [.. points.Select(point => point.X)],
                    [.. points.Select(point => point.Cost ?? double.NaN)], Palette.Fleet, Stroke.LineAndDots),
                new("uncoupled", ends, [sampled.CostUncoupled, sampled.CostUncoupled], Palette.Uncoupled, Stroke.Dashed),
                new("centralized", ends, [sampled.CostCentralized, sampled.CostCentralized], Palette.Centralized, Stroke.Dashed),
            ],
        };
    }
}
