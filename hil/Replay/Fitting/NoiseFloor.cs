namespace EmbeddedObserver.Hil.Replay.Fitting;

/// <summary>
/// Tells whether a column has a floor of white noise, without a model. Fourth differences remove any smooth motion. Those of
/// adjacent samples pass only half the sampling rate, and those of every third sample a sixth of it too. White noise is as
/// strong in both.
/// </summary>
internal static class NoiseFloor
{
    private const double Steep = 1.25;

    /// <summary>Gaps and outliers give the largest differences, and are left out.</summary>
    private const double ShareKept = 0.9;

    /// <summary>Of the intervals between samples. With fewer, the differences show the motion in the gaps.</summary>
    private const double LeastEvenShare = 0.8;

    /// <summary>Whether the samples' spectrum still falls at high frequencies, beyond what chance explains.</summary>
    public static bool IsAbsent(FitLog log, (int Sensor, int Output) channel)
    {
        var samples = log.Steps.SelectMany(step => step.Samples)
            .Where(sample => sample.Header.Sensor == channel.Sensor && double.IsFinite(sample.Values[channel.Output]))
            .OrderBy(sample => sample.Time)
            .ToLookup(sample => (sample.Header.Agent, sample.Header.Other));
        var intervals = samples.SelectMany(own => own.Zip(own.Skip(1), (one, next) => next.Time - one.Time)).Order().ToList();
        var even = intervals.Count(interval => Math.Abs(interval / intervals[intervals.Count / 2] - 1) < 0.5);
        var series = samples.Select(own => own.Select(sample => sample.Values[channel.Output]).ToArray()).ToList();
        var byChance = 3 / Math.Sqrt(intervals.Count);
        return even > LeastEvenShare * intervals.Count && Size(series, stride: 3) >= (Steep + byChance) * Size(series, stride: 1);
    }

    private static double Size(List<double[]> series, int stride)
    {
        List<double> squares =
        [
            .. from y in series
               from k in Enumerable.Range(0, Math.Max(0, y.Length - 4 * stride))
               let difference = y[k] - 4 * y[k + stride] + 6 * y[k + 2 * stride] - 4 * y[k + 3 * stride] + y[k + 4 * stride]
               orderby Math.Abs(difference)
               select difference * difference,
        ];
        return Math.Sqrt(squares.Take((int)(ShareKept * squares.Count)).DefaultIfEmpty(double.NaN).Average());
    }
}
