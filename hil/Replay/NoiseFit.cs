using System.Globalization;
using static System.FormattableString;

namespace EmbeddedObserver.Hil.Replay;

/// <summary>The statistics of one output of one agent's sensor; with agent 0, of all agents' together.</summary>
internal sealed record SensorSeries(int Agent)
{
    /// <summary>In their predicted standard deviations.</summary>
    public InnovationSeries Innovations { get; } = new();

    /// <summary>The samples less the truth, in the spec's standard deviation of a sample.</summary>
    public InnovationSeries Errors { get; } = new();

    public bool IsLongEnough => Innovations.Count >= NoiseFit.FewestSamples;
}

/// <summary>
/// How the samples of one kind of sensor compare with the spec. Sizes are in predicted standard deviations, and are those of the
/// median agent. It is a diagnosis: a figure read from it would be right only if all the others were.
/// </summary>
/// <param name="Output">The output's name.</param>
/// <param name="IsRelative">Whether this is the sensor between neighbours.</param>
/// <param name="AssumedStd">The spec's standard deviation per sample.</param>
/// <param name="Agents">The statistics of each agent that has enough samples.</param>
internal sealed record NoiseFit(string Output, bool IsRelative, double AssumedStd, IReadOnlyList<SensorSeries> Agents)
{
    /// <summary>Fewer leave the sizes uncertain by more than the tolerance.</summary>
    public const int FewestSamples = 100;

    private const double Tolerance = 1.3;

    public string Name { get; init; } = IsRelative ? $"{Output} gap" : Output;

    /// <summary>The spec's key of the standard deviation.</summary>
    public string Key { get; init; } = IsRelative ? "relative_std" : "sensor_std";

    /// <summary>Whether the observers leave outliers out.</summary>
    public bool HasGate { get; init; }

    /// <summary>
    /// Whether a truth shows the estimates to be about as good as they claim. Figures that allow for drifting errors are then
    /// right, though they are larger than the samples' scatter.
    /// </summary>
    public bool IsConfirmedByTruth { get; init; }

    /// <summary>Whether the figure is right by the truth, and larger than the innovations would have it.</summary>
    public bool AllowsForDrift => IsConfirmedByTruth && Rms < 1 / Tolerance;

    public long Samples => Agents.Sum(agent => agent.Innovations.Count) + Outliers;

    public long Outliers => Agents.Sum(agent => agent.Innovations.Outliers);

    public double Rms => Median(series => series.Rms);

    public double Scatter => Median(series => series.Scatter);

    public double Drift => Median(series => series.Drift);

    /// <summary>By how much the samples scatter, if the spec's other figures are right.</summary>
    public double SuggestedStd => AssumedStd * Scatter;

    /// <summary>The RMS of the samples less the truth, without outliers; NaN where there is no truth but the samples.</summary>
    public double TrueError => AssumedStd * OfErrors(series => series.Rms) is > 0 and var error ? error : double.NaN;

    /// <summary>What does not fit, in sentences; none when the spec fits.</summary>
    public IReadOnlyList<string> Findings => IsConfirmedByTruth && Rms < Tolerance
        ? [.. ((string?[])[OfOffset(), OfOddAgent(), OfOutliers()]).OfType<string>()]
        : [.. ((string?[])[OfSlowError() ?? OfScatter(), OfDrift(), OfOffset(), OfOddAgent(), OfOutliers()]).OfType<string>()];

    private string? OfSlowError()
    {
        var scatter = AssumedStd * OfErrors(series => series.Scatter);
        return TrueError > 2 * scatter && TrueError > AssumedStd / 20
            ? $"The sensor is off by {Brief(TrueError)} RMS against the truth, but only {Brief(scatter)} of that changes " +
              $"from sample to sample. An error that drifts does not average out, so a lower {Key} would do harm."
            : null;
    }

    private string? OfScatter() => Scatter switch
    {
        > Tolerance when Scatter > Drift / 2 =>
            Invariant($"The samples are {Scatter:0.#} times as noisy as {Key} = {AssumedStd:G3} says."),
        < 0.15 => Invariant($"The samples are far smoother than {Key} = {AssumedStd:G3} says; ") +
            "either the column is filtered already, or the sensor is much better than the spec.",
        < 1 / Tolerance => Invariant($"The samples are quieter than {Key} = {AssumedStd:G3} says."),
        _ => null,
    };

    private string? OfDrift() => Drift > 0.6 * Math.Max(1, Scatter)
        ? "The predictions lag behind the samples: the agents move more than the model allows, or an input is missing."
        : null;

    private string? OfOffset()
    {
        var worst = Agents.MaxBy(agent => Math.Abs(agent.Innovations.Mean))!;
        var series = worst.Innovations;
        return Math.Abs(series.Mean) > 0.5 * Math.Max(1, double.Hypot(series.Scatter, series.Drift))
            ? (worst.Agent == 0 ? "The" : $"Agent {worst.Agent}'s") +
                $" samples stay {Brief(Math.Abs(series.Mean))} standard deviations " +
                $"{(series.Mean > 0 ? "above" : "below")} the prediction; " +
                "look for a biased sensor, a steady force or a wrong offset."
            : null;
    }

    private string? OfOddAgent()
    {
        var worst = Agents.MaxBy(agent => agent.Innovations.Scatter)!;
        return worst.Innovations.Scatter > Math.Max(Tolerance, 1.5 * Scatter)
            ? $"Agent {worst.Agent}'s sensor is noisier than the others, {Brief(worst.Innovations.Scatter / Scatter)} times."
            : null;
    }

    private string? OfOutliers() => Outliers > Samples / (HasGate ? 50 : 2000)
        ? $"{Outliers} of {Samples} samples {(Outliers == 1 ? "is an outlier" : "are outliers")}" +
          (HasGate ? "." : "; runtime.gate_sigma leaves such out.")
        : null;

    private double Median(Func<InnovationSeries, double> size) =>
        Agents.Select(agent => size(agent.Innovations)).Order().ElementAt((Agents.Count - 1) / 2);

    /// <summary>The RMS over the agents that have enough of a truth.</summary>
    private double OfErrors(Func<InnovationSeries, double> size) => Math.Sqrt(Agents
        .Where(agent => agent.Errors.Count >= FewestSamples)
        .Select(agent => Math.Pow(size(agent.Errors), 2)).DefaultIfEmpty(double.NaN).Average());

    private static string Brief(double value) =>
        double.Parse(Invariant($"{value:G2}"), CultureInfo.InvariantCulture).ToString(CultureInfo.InvariantCulture);
}
