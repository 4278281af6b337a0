using System.Globalization;
using EmbeddedObserver.Hil.Scoring;

namespace EmbeddedObserver.Cli.Reports;

/// <summary>The figures of a run as a reader sees them.</summary>
internal static class Figure
{
    /// <summary>Three significant digits; a dash where there is no value.</summary>
    public static string Of(double value) => Math.Abs(value) switch
    {
        double.NaN => "–",
        0 => "0",
        < 1e-4 or >= 1e7 => value.ToString("0.00e0", CultureInfo.InvariantCulture),
        var size =>
            value.ToString($"F{Math.Max(0, 2 - (int)Math.Floor(Math.Log10(size * 1.0005)))}", CultureInfo.InvariantCulture),
    };

    /// <summary>Never 0% or 100% unless it is exactly that.</summary>
    public static string Share(double share) => share switch
    {
        double.NaN => "–",
        > 0 and < 0.001 => "<0.1%",
        > 0.999 and < 1 => ">99.9%",
        _ => $"{100 * share:0.#}%",
    };

    public static string Count(long count, string thing) => $"{count:N0} {thing}{(count == 1 ? "" : "s")}";

    public static string Extent(RunRecord run) =>
        $"{Count(run.Spec.Graph.Agents, "agent")}, {Count(run.Steps, "step")} of {run.Spec.SampleTime} s " +
        $"from {run.StartTime:0.###} to {run.EndTime:0.###} s";

    public static string WarmUp(RunRecord run) =>
        run.WarmUpSteps == 0 ? "over the whole run" : $"after the first {run.WarmUpSteps * run.Spec.SampleTime:0.###} s";
}
