using System.Globalization;
using static System.FormattableString;

namespace EmbeddedObserver.Hil.Replay;

/// <summary>
/// How the samples of one kind of sensor compare with the spec. Sizes are in predicted standard deviations, and are those of the
/// median agent.
/// </summary>
/// <param name="Output">The output's name.</param>
/// <param name="IsRelative">Whether this is the sensor between neighbours.</param>
/// <param name="AssumedStd">The spec's standard deviation per sample.</param>
/// <param name="Agents">The statistics of each agent that has enough samples.</param>
internal sealed record NoiseFit(
    string Output, bool IsRelative, double AssumedStd, IReadOnlyList<(int Agent, InnovationSeries Series)> Agents)
{
    /// <summary>Fewer leave the sizes uncertain by more than the tolerance.</summary>
    public const int FewestSamples = 100;

    private const double Tolerance = 1.3;

    public string Name => IsRelative ? $"{Output} gap" : Output;

    public long Samples => Agents.Sum(agent => agent.Series.Count) + Outliers;

    public long Outliers => Agents.Sum(agent => agent.Series.Outliers);

    public double Rms => Median(series => series.Rms);

    public double Scatter => Median(series => series.Scatter);

    public double Drift => Median(series => series.Drift);

    /// <summary>The standard deviation per sample that the log suggests.</summary>
    public double SuggestedStd => AssumedStd * Scatter;

    /// <summary>What does not fit and what to change, in sentences; none when the spec fits.</summary>
    public IReadOnlyList<string> Findings =>
        [.. ((string?[])[OfScatter(), OfDrift(), OfOffset(), OfOddAgent(), OfOutliers()]).OfType<string>()];

    private string Key => IsRelative ? "relative_std" : "sensor_std";

    private string? OfScatter() => Scatter switch
    {
        > Tolerance when Scatter > Drift / 2 => Invariant(
            $"The samples are {Scatter:0.#} times as noisy as {Key} = {AssumedStd:G3} says; try about {Brief(SuggestedStd)}."),
        < 0.1 => Invariant(
            $"The samples are far smoother than {Key} = {AssumedStd:G3} says (they scatter by about {Brief(SuggestedStd)}); ") +
            "either the column is filtered already, or the sensor is much better than the spec.",
        < 1 / Tolerance =>
            Invariant($"The samples are quieter than {Key} = {AssumedStd:G3} says; try about {Brief(SuggestedStd)}."),
        _ => null,
    };

    private string? OfDrift() => Drift > 0.6 * Math.Max(1, Scatter)
        ? "The predictions lag behind the samples, so the agents move more than the model allows; " +
          "lower R, or give the known inputs."
        : null;

    private string? OfOffset()
    {
        var (agent, series) = Agents.MaxBy(agent => Math.Abs(agent.Series.Mean));
        return Math.Abs(series.Mean) > 0.5 * Math.Max(1, double.Hypot(series.Scatter, series.Drift))
            ? Invariant($"Agent {agent}'s samples stay {Brief(Math.Abs(series.Mean))} standard deviations ") +
                $"{(series.Mean > 0 ? "above" : "below")} the prediction; " +
                "look for a biased sensor, a steady force or a wrong offset."
            : null;
    }

    private string? OfOddAgent() => Agents.MaxBy(agent => agent.Series.Scatter) is var (agent, series) &&
        series.Scatter > Math.Max(Tolerance, 1.5 * Scatter)
            ? Invariant($"Agent {agent}'s sensor is noisier than the others, at about {Brief(AssumedStd * series.Scatter)}.")
            : null;

    private string? OfOutliers() => Outliers > Samples / 2000
        ? $"{Outliers} of {Samples} samples {(Outliers == 1 ? "is an outlier" : "are outliers")}; " +
          "runtime.gate_sigma leaves such out."
        : null;

    private double Median(Func<InnovationSeries, double> size) =>
        Agents.Select(agent => size(agent.Series)).Order().ElementAt((Agents.Count - 1) / 2);

    private static string Brief(double value) =>
        double.Parse(Invariant($"{value:G2}"), CultureInfo.InvariantCulture).ToString(CultureInfo.InvariantCulture);
}
