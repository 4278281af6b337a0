using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Hil.Observers.FixedGain.Baselines;

namespace EmbeddedObserver.Hil.Replay;

/// <summary>
/// Tests a spec's noise figures on a Kalman filter's innovations. Their predicted size is exact even while samples are missing,
/// which that of a fixed-gain observer is not.
/// </summary>
internal sealed class NoiseCheck(Spec spec, IKalmanBaseline filter)
{
    private readonly InnovationSeries[] series = [.. filter.Rows.Select(_ => new InnovationSeries())];

    /// <summary>Call it after the filter has taken the step.</summary>
    public void Add(bool counts)
    {
        for (var row = 0; row < series.Length; row++)
        {
            series[row].Add(filter.NormalisedInnovation(row), counts);
        }
    }

    /// <summary>One entry for each kind of sensor with enough samples.</summary>
    public IReadOnlyList<NoiseFit> Finish() => [.. filter.Rows.Zip(series, (row, statistics) => (Row: row, Series: statistics))
        .Where(sensor => sensor.Series.Count >= NoiseFit.FewestSamples)
        .GroupBy(sensor => (IsRelative: sensor.Row.Other is not null, sensor.Row.Output))
        .OrderBy(kind => kind.Key)
        .Select(kind => new NoiseFit(
            spec.Agent.Outputs[kind.Key.Output],
            kind.Key.IsRelative,
            AssumedStd(kind.Key.IsRelative, kind.Key.Output),
            [.. kind.Select(sensor => (sensor.Row.Agent + 1, sensor.Series))]))];

    private double AssumedStd(bool isRelative, int output) =>
        Math.Sqrt((isRelative ? spec.Weights.Q2.PseudoInverse() : spec.Weights.Q1.Inverse())[output, output] / spec.SampleTime);
}
