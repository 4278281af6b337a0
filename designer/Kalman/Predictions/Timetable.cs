using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Designer.Kalman.Predictions;

/// <summary>A sample that a sensor takes on every agent that has it.</summary>
/// <param name="Sensor">Its place in the spec.</param>
/// <param name="Fraction">How far into its step it is taken.</param>
/// <param name="OwnAge">Steps until its own node uses it; null if it comes too late for the history.</param>
/// <param name="NeighbourAge">The same for the other nodes.</param>
internal readonly record struct TimedSample(int Sensor, double Fraction, int? OwnAge, int? NeighbourAge);

/// <summary>
/// When samples are taken and used, over the steps after which it all repeats. Every sensor takes its first sample at time 0.
/// </summary>
internal sealed class Timetable
{
    /// <summary>A timetable with more steps or samples than this is not drawn up.</summary>
    private const int MostEntries = 2_000_000;

    /// <summary>
    /// Rates that do not repeat together within so many steps are changed by up to the tolerance until they do.
    /// </summary>
    private const int LongestExactPeriod = 1000;
    private const double RateTolerance = 0.005;

    private const int MostPhases = 200;

    private readonly List<TimedSample>?[] samples;

    private Timetable(KalmanSpec spec, int period)
    {
        samples = new List<TimedSample>?[period];
        foreach (var (index, sensor) in spec.Sensors.Index())
        {
            var count = (long)Math.Round(period * sensor.Rate * spec.SampleTime);
            for (long sample = 0; sample < count; sample++)
            {
                var (step, rest) = Math.DivRem(sample * period, count);
                (samples[step] ??= []).Add(Timed(spec, index, (int)step, (double)rest / count));
            }
        }

        var all = samples.SelectMany(step => step ?? []).ToArray();
        OldestAge = all.Max(sample => Math.Max(sample.OwnAge ?? 0, sample.NeighbourAge ?? 0));
        DropsNeighboursOnly = all.Any(sample => sample.OwnAge is not null && sample.NeighbourAge is null);
        UsedShare = [.. spec.Sensors.Select((_, index) =>
            (double)all.Count(sample => sample.Sensor == index && sample.OwnAge is not null) / period)];
        ReachesNeighbours = [.. spec.Sensors.Select((_, index) =>
            all.Any(sample => sample.Sensor == index && sample.NeighbourAge is not null))];

        // A stride that shares no factor with the period meets every sensor in every part of its own cycle.
        PhaseStride = (period + MostPhases - 1) / MostPhases;
        while (System.Numerics.BigInteger.GreatestCommonDivisor(PhaseStride, period) > 1)
        {
            PhaseStride++;
        }
    }

    public int Period => samples.Length;

    /// <summary>A filter has every sample that is so many steps old.</summary>
    public int OldestAge { get; }

    /// <summary>Whether some sample is used by its own node and is too late for the others.</summary>
    public bool DropsNeighboursOnly { get; }

    /// <summary>For each sensor, the samples per step that its own node uses.</summary>
    public IReadOnlyList<double> UsedShare { get; }

    /// <summary>For each sensor, whether any sample comes in time for the other nodes.</summary>
    public IReadOnlyList<bool> ReachesNeighbours { get; }

    /// <summary>Errors are averaged over every so many steps of the period.</summary>
    public int PhaseStride { get; }

    /// <summary>Null where the rates are too far apart.</summary>
    public static Timetable? Of(KalmanSpec spec)
    {
        double[] perStep = [.. spec.Sensors.Select(sensor => sensor.Rate * spec.SampleTime)];
        var longest = MostEntries / Math.Max(1, perStep.Sum());
        var period = FirstRepeat(1e-9, Math.Min(longest, Math.Max(LongestExactPeriod, 1 / perStep.Min())))
            ?? FirstRepeat(RateTolerance, longest);
        return period is { } steps ? new Timetable(spec, steps) : null;

        int? FirstRepeat(double tolerance, double limit)
        {
            for (var steps = spec.MessagePeriodSteps; steps <= limit + 0.5; steps += spec.MessagePeriodSteps)
            {
                if (perStep.All(rate => Math.Abs(Math.Round(steps * rate) / (steps * rate) - 1) <= tolerance))
                {
                    return steps;
                }
            }

            return null;
        }
    }

    public IReadOnlyList<TimedSample> At(int step) => samples[step % Period] ?? (IReadOnlyList<TimedSample>)[];

    /// <summary>A sample leaves with the first message at or after its arrival, which is used a delay later.</summary>
    private static TimedSample Timed(KalmanSpec spec, int sensor, int step, double fraction)
    {
        var arrival = step + spec.StepsIn(fraction * spec.SampleTime + spec.Sensors[sensor].Latency);
        var sent = (arrival + spec.MessagePeriodSteps - 1) / spec.MessagePeriodSteps * spec.MessagePeriodSteps;
        int? AgeAt(int used) => used - step <= spec.HistorySteps ? used - step : null;
        return new TimedSample(sensor, fraction, AgeAt(arrival), AgeAt(sent + spec.DelaySteps));
    }
}
