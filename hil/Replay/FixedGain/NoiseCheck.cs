using EmbeddedObserver.Hil.Observers.FixedGain;
using EmbeddedObserver.Hil.Observers.FixedGain.Baselines;
using EmbeddedObserver.Hil.Signals;

namespace EmbeddedObserver.Hil.Replay.FixedGain;

/// <summary>
/// Tests a spec's noise figures on a Kalman filter's innovations, and on the samples' errors against the truth. The innovations'
/// predicted size is exact even while samples are missing, which that of a fixed-gain observer is not.
/// </summary>
internal sealed class NoiseCheck
{
    private readonly FixedGainLayout layout;
    private readonly IKalmanBaseline filter;
    private readonly OutputMap outputs;
    private readonly SensorSeries[] series;
    private readonly double[] assumedStd;

    public NoiseCheck(FixedGainLayout layout, IKalmanBaseline filter)
    {
        var weights = layout.Spec.Weights;
        var (own, relative) = (weights.Q1.Inverse(), weights.Q2.PseudoInverse());
        this.layout = layout;
        this.filter = filter;
        outputs = new OutputMap(layout.Spec.Agent);
        series = [.. filter.Rows.Select(row => new SensorSeries(row.Agent + 1))];
        assumedStd = [.. filter.Rows.Select(row =>
            Math.Sqrt((row.Other is null ? own : relative)[row.Output, row.Output] / layout.Spec.SampleTime))];
    }

    /// <summary>Call it after the filter has taken the step.</summary>
    public void Add(FleetSamples samples, AgentTable truth, bool counts)
    {
        var hasTruth = truth.Values.AsSpan().ContainsAnyExcept(double.NaN);
        for (var row = 0; row < series.Length; row++)
        {
            series[row].Innovations.Add(filter.NormalisedInnovation(row), counts);
            if (hasTruth)
            {
                series[row].Errors.Add(ErrorOf(filter.Rows[row], samples, truth) / assumedStd[row], counts: true);
            }
        }
    }

    /// <summary>One entry for each kind of sensor with enough samples.</summary>
    public IReadOnlyList<NoiseFit> Finish() =>
    [
        .. from row in filter.Rows.Index()
           where series[row.Index].IsLongEnough
           group row.Index by (IsRelative: row.Item.Other is not null, row.Item.Output) into kind
           orderby kind.Key
           let output = layout.Spec.Agent.Outputs[kind.Key.Output]
           select new NoiseFit(output, kind.Key.IsRelative, assumedStd[kind.First()], [.. kind.Select(row => series[row])]),
    ];

    private double ErrorOf(SensorRow row, FleetSamples samples, AgentTable truth)
    {
        var own = outputs.Of(row.Output, truth[row.Agent + 1]);
        if (row.Other is not { } other)
        {
            return samples.Y[row.Agent + 1][row.Output] - own;
        }

        var link = layout.LinkOf(row.Agent + 1, other + 1);
        var sample = samples.ZOfLink(link)[row.Output];
        var measured = double.IsNaN(sample) ? -samples.ZOfLink(layout.Reverse(link))[row.Output] : sample;
        return measured - (own - outputs.Of(row.Output, truth[other + 1]));
    }
}
